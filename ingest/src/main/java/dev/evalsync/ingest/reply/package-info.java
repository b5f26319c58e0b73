/** What all replies to outside systems share: following topics, dashboard links, and alerts. */
@NullMarked
package dev.evalsync.ingest.reply;

import org.jspecify.annotations.NullMarked;
