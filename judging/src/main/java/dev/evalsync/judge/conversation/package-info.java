/** Finds the chat in a row's inputs, whichever tool wrote it. */
@NullMarked
package dev.evalsync.judge.conversation;

import org.jspecify.annotations.NullMarked;
