/** Reads configuration files: typed values, clear errors, and hints for misspelt keys. */
@NullMarked
package dev.evalsync.formats.config;

import org.jspecify.annotations.NullMarked;
