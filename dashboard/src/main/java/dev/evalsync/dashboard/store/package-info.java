/** The topics folded into SQLite, a cache that can be deleted. */
@NullMarked
package dev.evalsync.dashboard.store;

import org.jspecify.annotations.NullMarked;
