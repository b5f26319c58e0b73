/** The connection to Slack: its Web API, the HTTP hook, Socket Mode, and its markup. */
@NullMarked
package dev.evalsync.ingest.slack.transport;

import org.jspecify.annotations.NullMarked;
