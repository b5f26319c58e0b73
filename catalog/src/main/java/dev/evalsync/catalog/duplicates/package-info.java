/** Finds rows whose inputs are the same, or nearly so. */
@NullMarked
package dev.evalsync.catalog.duplicates;

import org.jspecify.annotations.NullMarked;
