/** Calls to model servers: wire formats, retries and limits. */
@NullMarked
package dev.evalsync.judge.models;

import org.jspecify.annotations.NullMarked;
