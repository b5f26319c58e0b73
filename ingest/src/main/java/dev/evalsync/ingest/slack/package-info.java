/** Slack: incidents become rows, and their threads hear how the rows do. */
@NullMarked
package dev.evalsync.ingest.slack;

import org.jspecify.annotations.NullMarked;
