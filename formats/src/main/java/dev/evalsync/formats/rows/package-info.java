/**
 * What all file formats share: their interfaces, and the mapping of a raw row to a canonical one.
 */
@NullMarked
package dev.evalsync.formats.rows;

import org.jspecify.annotations.NullMarked;
