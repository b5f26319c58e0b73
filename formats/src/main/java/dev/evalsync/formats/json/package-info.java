/** Reads, edits and writes JSON and JSON Lines. */
@NullMarked
package dev.evalsync.formats.json;

import org.jspecify.annotations.NullMarked;
