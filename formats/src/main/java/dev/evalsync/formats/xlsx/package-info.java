/** Excel workbooks, which are read and never written. */
@NullMarked
package dev.evalsync.formats.xlsx;

import org.jspecify.annotations.NullMarked;
