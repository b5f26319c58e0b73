/** A run in one process with no broker, and the folder where such runs are saved. */
@NullMarked
package dev.evalsync.judge.runs;

import org.jspecify.annotations.NullMarked;
