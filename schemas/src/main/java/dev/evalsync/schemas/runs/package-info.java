/** Runs, results, verdicts and reports. */
@NullMarked
package dev.evalsync.schemas.runs;

import org.jspecify.annotations.NullMarked;
