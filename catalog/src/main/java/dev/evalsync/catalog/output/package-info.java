/** The back ends, which only write, and the folder that they write to. */
@NullMarked
package dev.evalsync.catalog.output;

import org.jspecify.annotations.NullMarked;
