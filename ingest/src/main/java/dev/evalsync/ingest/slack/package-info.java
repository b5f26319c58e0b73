/** Slack: incidents become rows, and evalsync replies in their threads with the results. */
@NullMarked
package dev.evalsync.ingest.slack;

import org.jspecify.annotations.NullMarked;
