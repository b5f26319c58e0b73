/** Small file utilities that other modules share. */
@NullMarked
package dev.evalsync.formats.io;

import org.jspecify.annotations.NullMarked;
