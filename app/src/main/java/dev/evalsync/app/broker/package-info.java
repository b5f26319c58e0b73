/** The embedded Kafka broker. */
@NullMarked
package dev.evalsync.app.broker;

import org.jspecify.annotations.NullMarked;
