/** The topics, and how a stage connects to them. */
@NullMarked
package dev.evalsync.schemas.topics;

import org.jspecify.annotations.NullMarked;
