/** Copying the service's record out of Kafka, and into another. */
@NullMarked
package dev.evalsync.app.backup;

import org.jspecify.annotations.NullMarked;
