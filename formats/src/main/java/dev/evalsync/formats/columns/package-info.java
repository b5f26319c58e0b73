/** Decides which key or column of a row holds its id, input, reference, note and metadata. */
@NullMarked
package dev.evalsync.formats.columns;

import org.jspecify.annotations.NullMarked;
