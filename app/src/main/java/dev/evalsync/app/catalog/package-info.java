/** The catalog's commands. */
@NullMarked
package dev.evalsync.app.catalog;

import org.jspecify.annotations.NullMarked;
