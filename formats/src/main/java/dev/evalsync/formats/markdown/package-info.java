/** Reads and edits Markdown files with YAML frontmatter. */
@NullMarked
package dev.evalsync.formats.markdown;

import org.jspecify.annotations.NullMarked;
