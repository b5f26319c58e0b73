/** The HTTP server and what guards it. */
@NullMarked
package dev.evalsync.service.http;

import org.jspecify.annotations.NullMarked;
