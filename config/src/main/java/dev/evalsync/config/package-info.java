/** The reading of evalsync.yml. */
@NullMarked
package dev.evalsync.config;

import org.jspecify.annotations.NullMarked;
