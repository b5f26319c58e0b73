/** Tries the judge on labelled answers, on a schedule. */
@NullMarked
package dev.evalsync.worker.calibration;

import org.jspecify.annotations.NullMarked;
