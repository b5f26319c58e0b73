/** The dashboard role, and what it needs from the other stages. */
@NullMarked
package dev.evalsync.dashboard;

import org.jspecify.annotations.NullMarked;
