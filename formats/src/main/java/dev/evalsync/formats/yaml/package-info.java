/** Reads, edits and writes YAML. */
@NullMarked
package dev.evalsync.formats.yaml;

import org.jspecify.annotations.NullMarked;
