/** What every module shares: secrets, text helpers and the kinds of expected failure. */
@NullMarked
package dev.evalsync.schemas;

import org.jspecify.annotations.NullMarked;
