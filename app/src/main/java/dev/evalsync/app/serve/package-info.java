/** The command that runs the service. */
@NullMarked
package dev.evalsync.app.serve;

import org.jspecify.annotations.NullMarked;
