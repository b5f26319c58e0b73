/** The further tests of an answer that a row or a dataset lists under {@code checks}. */
@NullMarked
package dev.evalsync.judge.checks;

import org.jspecify.annotations.NullMarked;
