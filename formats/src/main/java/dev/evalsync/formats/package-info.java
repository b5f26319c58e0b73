/** Dataset files in and out. */
@NullMarked
package dev.evalsync.formats;

import org.jspecify.annotations.NullMarked;
