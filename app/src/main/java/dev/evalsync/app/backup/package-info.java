/** The backup and restore commands. */
@NullMarked
package dev.evalsync.app.backup;

import org.jspecify.annotations.NullMarked;
