/** The embedded Kafka broker. */
@NullMarked
package dev.evalsync.service.broker;

import org.jspecify.annotations.NullMarked;
