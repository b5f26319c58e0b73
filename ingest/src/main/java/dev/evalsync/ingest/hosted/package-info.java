/** What LangSmith and Langfuse datasets share: reading, write-back and publishing. */
@NullMarked
package dev.evalsync.ingest.hosted;

import org.jspecify.annotations.NullMarked;
