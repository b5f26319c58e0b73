/** What every module shares: exact JSON, hashes, secrets and the two kinds of expected failure. */
@NullMarked
package dev.evalsync.schemas;

import org.jspecify.annotations.NullMarked;
