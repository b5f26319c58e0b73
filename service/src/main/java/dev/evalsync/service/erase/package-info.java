/** Removes every trace of rows, or of a dataset, from a stopped service. */
@NullMarked
package dev.evalsync.service.erase;

import org.jspecify.annotations.NullMarked;
