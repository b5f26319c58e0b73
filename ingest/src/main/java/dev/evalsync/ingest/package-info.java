/** The client for the JSON APIs of outside systems. Each system has a package of its own. */
@NullMarked
package dev.evalsync.ingest;

import org.jspecify.annotations.NullMarked;
