/** The consumer that turns tasks into results. */
@NullMarked
package dev.evalsync.judge.worker;

import org.jspecify.annotations.NullMarked;
