/** The keys of {@code schemaflux.yml}, read into records. */
@NullMarked
package dev.evalsync.catalog.config;

import org.jspecify.annotations.NullMarked;
