/** The consumer that turns tasks into results. */
@NullMarked
package dev.evalsync.worker;

import org.jspecify.annotations.NullMarked;
