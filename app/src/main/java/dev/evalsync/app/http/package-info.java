/** The HTTP server and what guards it. */
@NullMarked
package dev.evalsync.app.http;

import org.jspecify.annotations.NullMarked;
