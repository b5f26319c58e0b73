/** The consumer that applies the rule and hands out tasks. */
@NullMarked
package dev.evalsync.sync.stream;

import org.jspecify.annotations.NullMarked;
