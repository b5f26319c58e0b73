/** The entry point. */
@NullMarked
package dev.evalsync.app;

import org.jspecify.annotations.NullMarked;
