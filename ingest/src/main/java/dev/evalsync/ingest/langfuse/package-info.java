/** Langfuse's datasets. */
@NullMarked
package dev.evalsync.ingest.langfuse;

import org.jspecify.annotations.NullMarked;
