/** Texts as vectors, from the bundled model or a server. */
@NullMarked
package dev.evalsync.judge.embeddings;

import org.jspecify.annotations.NullMarked;
