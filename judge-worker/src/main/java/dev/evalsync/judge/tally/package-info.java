/** The step that keeps one result for each task and closes runs. */
@NullMarked
package dev.evalsync.judge.tally;

import org.jspecify.annotations.NullMarked;
