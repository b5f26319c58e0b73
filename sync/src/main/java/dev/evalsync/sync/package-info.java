/** The sync rule, as a plain function. */
@NullMarked
package dev.evalsync.sync;

import org.jspecify.annotations.NullMarked;
