/** Finds the bad answer, the turns before it and the correction in a thread. It calls nothing. */
@NullMarked
package dev.evalsync.ingest.slack.reading;

import org.jspecify.annotations.NullMarked;
