/** One pass of the rule over a whole dataset, as {@code check} and {@code sync} make it. */
@NullMarked
package dev.evalsync.sync.pass;

import org.jspecify.annotations.NullMarked;
