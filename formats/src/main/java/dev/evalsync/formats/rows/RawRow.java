package dev.evalsync.formats.rows;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.evalsync.formats.Location;
import dev.evalsync.formats.Problem;
import java.util.List;

/**
 * A row as it is written in its file, before its columns are mapped.
 *
 * @param offset where it begins, as its format counts
 * @param settings what stands beside the rows in its document
 * @param doubts the signs that its writer meant something other than what was read
 */
public record RawRow(
    JsonNode value, Location at, int offset, Kind kind, JsonNode settings, List<Problem> doubts) {
  /** The offset of an example inside a matchspec harness, whose own place is not known. */
  public static final int NO_OFFSET = -1;

  public RawRow(JsonNode value, Location at, int offset, Kind kind) {
    this(value, at, offset, kind, MissingNode.getInstance(), List.of());
  }

  public enum Kind {
    /** An object in JSON or YAML. */
    OBJECT,
    /** A table's row: every column is there, and a blank cell is a missing node. */
    CELLS,
    /** A Markdown file with frontmatter. */
    PAGE,
    /** A Markdown file without frontmatter. */
    PLAIN_PAGE,
    /** An entity of a compiled {@code dataset.json}. */
    COMPILED
  }

  /** The place of an object whose value has not been read yet. */
  public static RawRow placeAt(Location at, int offset) {
    return new RawRow(MissingNode.getInstance(), at, offset, Kind.OBJECT);
  }

  /** Whether it is a Markdown example, as written or compiled. */
  public boolean isPage() {
    return kind != Kind.OBJECT && kind != Kind.CELLS;
  }

  public RawRow with(JsonNode other) {
    return new RawRow(other, at, offset, kind, settings, doubts);
  }

  public RawRow withSettings(JsonNode others) {
    return new RawRow(value, at, offset, kind, others, doubts);
  }

  public RawRow withDoubts(List<Problem> others) {
    return new RawRow(value, at, offset, kind, settings, List.copyOf(others));
  }
}
