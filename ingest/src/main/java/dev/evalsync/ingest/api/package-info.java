/** The routes that write to a dataset. */
@NullMarked
package dev.evalsync.ingest.api;

import org.jspecify.annotations.NullMarked;
