/** The topics, and how a stage connects to them. */
@NullMarked
package dev.evalsync.topics;

import org.jspecify.annotations.NullMarked;
