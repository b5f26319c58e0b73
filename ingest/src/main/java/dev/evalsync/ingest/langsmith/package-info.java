/** LangSmith's datasets, traces and automation rules. */
@NullMarked
package dev.evalsync.ingest.langsmith;

import org.jspecify.annotations.NullMarked;
