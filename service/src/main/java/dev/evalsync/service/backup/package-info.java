/** Copies all that a stopped service has in Kafka to a file, and back. */
@NullMarked
package dev.evalsync.service.backup;

import org.jspecify.annotations.NullMarked;
