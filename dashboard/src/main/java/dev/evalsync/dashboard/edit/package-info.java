/** What people write to rows: edits, new rows, and drafts from Slack. */
@NullMarked
package dev.evalsync.dashboard.edit;

import org.jspecify.annotations.NullMarked;
