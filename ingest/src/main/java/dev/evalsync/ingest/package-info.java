/** What all sources share: publishing their changes to Kafka. */
@NullMarked
package dev.evalsync.ingest;

import org.jspecify.annotations.NullMarked;
