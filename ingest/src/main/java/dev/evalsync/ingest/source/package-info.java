/** What all sources share: reading rows, and publishing their changes to Kafka. */
@NullMarked
package dev.evalsync.ingest.source;

import org.jspecify.annotations.NullMarked;
