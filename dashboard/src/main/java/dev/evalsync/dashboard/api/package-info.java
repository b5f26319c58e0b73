/** The HTTP API of the read model. */
@NullMarked
package dev.evalsync.dashboard.api;

import org.jspecify.annotations.NullMarked;
