/** promptfoo's tests: their variables, their assertions, and the configuration around them. */
@NullMarked
package dev.evalsync.formats.promptfoo;

import org.jspecify.annotations.NullMarked;
