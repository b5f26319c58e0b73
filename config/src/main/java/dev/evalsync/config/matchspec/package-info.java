/** Translates matchspec's harness and suite files into the keys of {@code evalsync.yml}. */
@NullMarked
package dev.evalsync.config.matchspec;

import org.jspecify.annotations.NullMarked;
