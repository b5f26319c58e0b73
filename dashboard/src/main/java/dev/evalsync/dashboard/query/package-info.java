/** Queries on the read model. */
@NullMarked
package dev.evalsync.dashboard.query;

import org.jspecify.annotations.NullMarked;
