/** A row and its parts: the note, the reference and the criteria. */
@NullMarked
package dev.evalsync.schemas.rows;

import org.jspecify.annotations.NullMarked;
