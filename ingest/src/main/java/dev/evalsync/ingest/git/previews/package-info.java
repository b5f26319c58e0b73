/** Reads what the branches of a repository would change, and asks for a run of that. */
@NullMarked
package dev.evalsync.ingest.git.previews;

import org.jspecify.annotations.NullMarked;
