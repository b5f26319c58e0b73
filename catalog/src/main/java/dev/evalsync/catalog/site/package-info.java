/** Pages from Pebble templates: the built-in theme, and the user's own. */
@NullMarked
package dev.evalsync.catalog.site;

import org.jspecify.annotations.NullMarked;
