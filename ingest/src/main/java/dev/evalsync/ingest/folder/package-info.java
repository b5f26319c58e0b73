/** A file or folder on disk as a source. */
@NullMarked
package dev.evalsync.ingest.folder;

import org.jspecify.annotations.NullMarked;
