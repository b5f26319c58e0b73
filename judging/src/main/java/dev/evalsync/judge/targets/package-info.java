/** The system under test. */
@NullMarked
package dev.evalsync.judge.targets;

import org.jspecify.annotations.NullMarked;
