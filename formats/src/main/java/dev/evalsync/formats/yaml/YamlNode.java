package dev.evalsync.formats.yaml;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.snakeyaml.engine.v2.common.ScalarStyle;

/**
 * A YAML value, and how it is written.
 *
 * @param children a list's items, or a map's keys and values in turn
 * @param anchor its own anchor, or for an alias the one that it names; otherwise empty
 * @param weight roughly its bytes, with aliases expanded
 * @param height how many levels it nests
 */
record YamlNode(
    JsonNode value,
    Form form,
    Span span,
    List<YamlNode> children,
    String anchor,
    long weight,
    int height) {
  enum Form {
    PLAIN,
    SINGLE_QUOTED,
    DOUBLE_QUOTED,
    BLOCK_TEXT,
    ALIAS,
    FLOW,
    BLOCK;

    static Form of(ScalarStyle style) {
      return switch (style) {
        case SINGLE_QUOTED -> SINGLE_QUOTED;
        case DOUBLE_QUOTED -> DOUBLE_QUOTED;
        case LITERAL, FOLDED -> BLOCK_TEXT;
        default -> PLAIN;
      };
    }
  }

  /** Offsets count code points. The line counts from 1, the column from 0. */
  record Span(int start, int end, int line, int column) {}

  /** Whether it is a map that is written out here. */
  boolean isMap() {
    return value.isObject() && form != Form.ALIAS;
  }

  /** Where the map's own key stands among its children, or -1. */
  int indexOf(String key) {
    for (int i = 0; i < children.size(); i += 2) {
      if (children.get(i).value.asText().equals(key)) {
        return i;
      }
    }
    return -1;
  }

  /** The innermost value that is written last. */
  YamlNode last() {
    return form == Form.BLOCK ? children.get(children.size() - 1).last() : this;
  }
}
