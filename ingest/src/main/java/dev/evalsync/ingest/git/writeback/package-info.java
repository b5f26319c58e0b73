/** Proposes synced criteria and the rows born in Slack on a branch of their own. */
@NullMarked
package dev.evalsync.ingest.git.writeback;

import org.jspecify.annotations.NullMarked;
