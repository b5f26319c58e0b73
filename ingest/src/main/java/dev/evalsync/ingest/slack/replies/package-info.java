/** Keeps each incident thread's state, and writes and delivers evalsync's replies. */
@NullMarked
package dev.evalsync.ingest.slack.replies;

import org.jspecify.annotations.NullMarked;
