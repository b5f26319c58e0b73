/** Intervals, the gate and the report. */
@NullMarked
package dev.evalsync.judge.stats;

import org.jspecify.annotations.NullMarked;
