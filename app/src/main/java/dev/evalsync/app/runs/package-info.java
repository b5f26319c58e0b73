/** The commands that score. */
@NullMarked
package dev.evalsync.app.runs;

import org.jspecify.annotations.NullMarked;
