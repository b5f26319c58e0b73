/** One class for each evaluation tool whose rows need more than the usual column names. */
@NullMarked
package dev.evalsync.formats.shapes;

import org.jspecify.annotations.NullMarked;
