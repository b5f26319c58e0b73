/** The whole pipeline on the bundled sample. */
@NullMarked
package dev.evalsync.app.demo;

import org.jspecify.annotations.NullMarked;
