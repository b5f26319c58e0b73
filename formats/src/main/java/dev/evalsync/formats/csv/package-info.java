/** Reads, edits and writes CSV and TSV. */
@NullMarked
package dev.evalsync.formats.csv;

import org.jspecify.annotations.NullMarked;
