/** Lets only the first result of a task through, and closes each run with its verdict. */
@NullMarked
package dev.evalsync.worker.tally;

import org.jspecify.annotations.NullMarked;
