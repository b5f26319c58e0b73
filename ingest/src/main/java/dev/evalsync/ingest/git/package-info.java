/** A branch of a git repository as a source. */
@NullMarked
package dev.evalsync.ingest.git;

import org.jspecify.annotations.NullMarked;
