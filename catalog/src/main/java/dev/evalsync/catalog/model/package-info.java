/** The compiled catalog, and the passes that build it. Nothing here writes a file. */
@NullMarked
package dev.evalsync.catalog.model;

import org.jspecify.annotations.NullMarked;
