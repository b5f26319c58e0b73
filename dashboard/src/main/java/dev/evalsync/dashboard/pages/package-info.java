/** The pages, rendered on the server. */
@NullMarked
package dev.evalsync.dashboard.pages;

import org.jspecify.annotations.NullMarked;
