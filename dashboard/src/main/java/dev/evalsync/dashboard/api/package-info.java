/** The routes that read. */
@NullMarked
package dev.evalsync.dashboard.api;

import org.jspecify.annotations.NullMarked;
