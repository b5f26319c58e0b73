/** Notices changes to a catalog's files, and serves the site meanwhile. */
@NullMarked
package dev.evalsync.catalog.watch;

import org.jspecify.annotations.NullMarked;
