/** Intervals, the gate, comparisons, and the report that holds them. */
@NullMarked
package dev.evalsync.judge.stats;

import org.jspecify.annotations.NullMarked;
