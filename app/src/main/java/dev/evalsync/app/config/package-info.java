/** The reading of evalsync.yml. */
@NullMarked
package dev.evalsync.app.config;

import org.jspecify.annotations.NullMarked;
