/** The model, and the passes that fill it. Nothing here writes a file. */
@NullMarked
package dev.evalsync.catalog.model;

import org.jspecify.annotations.NullMarked;
