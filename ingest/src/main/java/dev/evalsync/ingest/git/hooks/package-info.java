/** The push hooks of git hosts. */
@NullMarked
package dev.evalsync.ingest.git.hooks;

import org.jspecify.annotations.NullMarked;
