package dev.evalsync.formats;

import com.fasterxml.jackson.databind.JsonNode;

/**
 * A row as its file has it.
 *
 * @param offset where it begins, as its format counts
 */
record Written(JsonNode value, Location at, int offset, Kind kind) {
  enum Kind {
    /** An object in JSON or YAML. */
    OBJECT,
    /** A table's row: every column is there, and a blank cell is a missing node. */
    CELLS,
    /** A Markdown file with frontmatter. */
    PAGE,
    /** A Markdown file without. */
    PLAIN_PAGE,
    /** An entity of a compiled {@code dataset.json}. */
    COMPILED
  }

  /** Whether it is a Markdown example, as written or compiled. */
  boolean isPage() {
    return kind != Kind.OBJECT && kind != Kind.CELLS;
  }

  Written with(JsonNode other) {
    return new Written(other, at, offset, kind);
  }
}
