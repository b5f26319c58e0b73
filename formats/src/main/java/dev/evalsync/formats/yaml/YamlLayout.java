package dev.evalsync.formats.yaml;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.io.Splice;
import dev.evalsync.formats.rows.RowLayout;
import dev.evalsync.schemas.rows.Example;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Lays out new rows in YAML, as items of the last row's list or else as a new document.
 *
 * @param at where they go
 * @param indent what stands before an item's dash
 */
record YamlLayout(String file, int at, String indent, boolean newDocument) implements RowLayout {
  private static final Pattern ITEM = Pattern.compile("( *)-(\\s|$)");

  /** {@code lastRow} is the line on which the file's last row begins, or 0. */
  static YamlLayout of(String file, int lastRow) {
    List<String> lines = List.of(file.split("(?<=\\n)", -1));
    int first = Math.min(lastRow, lines.size()) - 1;
    // The dash can stand alone on the line before.
    if (first > 0 && lines.get(first - 1).strip().equals("-")) {
      first--;
    }
    Matcher item = ITEM.matcher(first < 0 ? "" : lines.get(first));
    if (!item.lookingAt()) {
      return new YamlLayout(file, file.length(), "", !file.isBlank());
    }
    String indent = item.group(1);
    int at = 0;
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i);
      if (i > first
          && !line.isBlank()
          && !line.startsWith(indent + " ")
          && !line.strip().startsWith("#")) {
        break;
      }
      at += line.length();
    }
    return new YamlLayout(file, at, indent, false);
  }

  @Override
  public String text(Example row) {
    StringJoiner lines = new StringJoiner(Splice.lineEnd(file) + indent, indent, "");
    lines.add("- id: " + Yaml.scalar(row.id()));
    for (Map.Entry<String, JsonNode> part : row.toJson().properties()) {
      JsonNode value = part.getValue();
      if (value.isObject() && !value.isEmpty()) {
        lines.add("  " + part.getKey() + ":");
        value.forEachEntry(
            (key, item) -> lines.add("    " + Yaml.scalar(key) + ": " + Yaml.flow(item)));
      } else if (value.isContainerNode()) {
        lines.add("  " + part.getKey() + ": " + Yaml.flow(value));
      }
    }
    return lines.toString();
  }

  @Override
  public Splice append(List<String> rows) {
    return Splice.insertLines(
        file, at, newDocument ? Stream.concat(Stream.of("---"), rows.stream()).toList() : rows);
  }
}
