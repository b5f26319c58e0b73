/** From a row to its results, for the service and the one-shot run alike. */
@NullMarked
package dev.evalsync.judge.scoring;

import org.jspecify.annotations.NullMarked;
