/** The commands that read and write dataset files. */
@NullMarked
package dev.evalsync.app.datasets;

import org.jspecify.annotations.NullMarked;
