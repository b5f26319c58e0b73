/** What all commands share. */
@NullMarked
package dev.evalsync.app.cli;

import org.jspecify.annotations.NullMarked;
