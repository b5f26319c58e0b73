/** Compiles examples and pages to a dataset file and a static site. */
@NullMarked
package dev.evalsync.catalog;

import org.jspecify.annotations.NullMarked;
