/** Turns production logs into rows. */
@NullMarked
package dev.evalsync.formats.logs;

import org.jspecify.annotations.NullMarked;
