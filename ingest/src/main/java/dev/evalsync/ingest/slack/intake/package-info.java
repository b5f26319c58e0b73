/** Turns reactions, mentions and forms into rows. */
@NullMarked
package dev.evalsync.ingest.slack.intake;

import org.jspecify.annotations.NullMarked;
