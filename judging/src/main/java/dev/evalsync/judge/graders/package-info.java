/** What scores an answer. */
@NullMarked
package dev.evalsync.judge.graders;

import org.jspecify.annotations.NullMarked;
