/** Decodes text files, splices edits into them, and holds the limits on the size of a row. */
@NullMarked
package dev.evalsync.formats.io;

import org.jspecify.annotations.NullMarked;
