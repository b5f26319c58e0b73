/** The versioned events that the stages exchange. */
@NullMarked
package dev.evalsync.schemas.events;

import org.jspecify.annotations.NullMarked;
