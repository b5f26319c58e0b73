/** The back ends, which turn a compiled catalog into files, and the folder that they write to. */
@NullMarked
package dev.evalsync.catalog.output;

import org.jspecify.annotations.NullMarked;
