package dev.evalsync.formats.yaml;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.io.Splice;
import dev.evalsync.formats.rows.RowChange;
import dev.evalsync.formats.yaml.YamlNode.Form;
import dev.evalsync.schemas.json.Json;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.stream.IntStream;

/** Sets keys in YAML text, and leaves all else as it is written. */
public final class YamlEditor {
  private final String text;
  private final String lineEnd;
  private final YamlParser parser;
  private final NavigableMap<Integer, YamlNode> maps = new TreeMap<>();

  /** The code point index of each character that takes two chars. */
  private final int[] surrogatePairs;

  public YamlEditor(String file, String text, String lineEnd) {
    this.text = text;
    this.lineEnd = lineEnd;
    this.parser = YamlParser.of(file, 0, text);
    while (parser.nextDocument()) {
      index(parser.node(), 0);
    }
    IntStream.Builder found = IntStream.builder();
    int points = 0;
    for (int i = 0; i < text.length(); i++) {
      if (Character.isHighSurrogate(text.charAt(i))) {
        found.add(points);
      } else {
        points++;
      }
    }
    this.surrogatePairs = found.build().toArray();
  }

  private void index(YamlNode node, int depth) {
    if (node.isMap()) {
      maps.putIfAbsent(node.span().start(), node);
    }
    if (depth < 2) {
      node.children().forEach(child -> index(child, depth + 1));
    }
  }

  /** Changes the text's outermost map, which is made if there is none. */
  public List<Splice> setAtTop(RowChange change) {
    if (!maps.isEmpty()) {
      return set(maps.firstKey(), change);
    }
    StringBuilder lines = new StringBuilder();
    for (Map.Entry<String, JsonNode> entry : change.values().entrySet()) {
      JsonNode value = entry.getValue();
      lines.append(
          entry.getKey()
              + ": "
              + (value.isTextual() ? Yaml.scalar(value.asText()) : Yaml.flow(value))
              + lineEnd);
    }
    return List.of(Splice.insert(text.length(), lines.toString()));
  }

  /** Changes the map that begins at this code point. */
  List<Splice> set(int offset, RowChange change) {
    YamlNode map = maps.get(offset);
    for (String key : change.parent().subList(0, Math.max(0, change.parent().size() - 1))) {
      map = map == null || map.indexOf(key) < 0 ? null : map.children().get(map.indexOf(key) + 1);
    }
    if (map == null || !map.isMap()) {
      throw new InvalidDatasetException(
          change.row().at(),
          "This row is only an alias of another, so it can't be edited. Write it out.");
    }
    ObjectNode values = Json.object().setAll(change.values());
    if (change.parent().isEmpty()) {
      return put(map, values);
    }
    String key = change.parent().get(change.parent().size() - 1);
    int index = map.indexOf(key);
    YamlNode child = index < 0 ? null : map.children().get(index + 1);
    if (child != null && child.value().isObject()) {
      boolean shared = child.form() == Form.ALIAS || parser.isAliased(child.anchor());
      return shared ? merge(map, index, values) : put(child, values);
    }
    // Adding the key would hide the map that is merged in under it, so that map's content is
    // copied.
    ObjectNode whole = Json.object();
    if (map.value().path(key) instanceof ObjectNode inherited) {
      whole.setAll(inherited);
    }
    return put(map, Json.object().set(key, whole.setAll(values)));
  }

  /** Edits a map that other rows share by an anchor, by merging it unchanged into a new map. */
  private List<Splice> merge(YamlNode row, int index, ObjectNode values) {
    YamlNode shared = row.children().get(index + 1);
    if (shared.form() != Form.BLOCK) {
      return List.of(
          Splice.insert(start(shared), "{<<: "),
          Splice.insert(end(shared), ", " + Yaml.flow(values).substring(1)));
    }
    int step = column(shared) - column(row);
    String body =
        text.substring(start(shared), end(shared))
            .replaceAll("(?<=\n)(?=[^\r\n])", " ".repeat(step));
    String merged =
        lines(values, column(shared), step, false) + lineEnd + " ".repeat(column(shared)) + "<<: ";
    return List.of(new Splice(afterColon(row.children().get(index)), end(shared), merged + body));
  }

  private List<Splice> put(YamlNode map, ObjectNode values) {
    List<Splice> splices = new ArrayList<>();
    ObjectNode added = Json.object();
    for (Map.Entry<String, JsonNode> entry : values.properties()) {
      int index = map.indexOf(entry.getKey());
      if (index < 0) {
        added.set(entry.getKey(), entry.getValue());
      } else {
        splices.add(replace(map, index, entry.getValue()));
      }
    }
    if (!added.isEmpty()) {
      splices.add(map.form() == Form.FLOW ? addInBraces(map, added) : addLines(map, added));
    }
    return splices;
  }

  private Splice replace(YamlNode map, int index, JsonNode value) {
    YamlNode old = map.children().get(index + 1);
    if (old.form() == Form.BLOCK && old.value().isArray() && value.isArray() && !value.isEmpty()) {
      return replaceItems(map.children().get(index), old, value);
    }
    String written =
        map.form() == Form.FLOW || !value.isTextual()
            ? Yaml.flow(value)
            : Yaml.scalar(value.asText());
    if (old.form() == Form.DOUBLE_QUOTED && value.isTextual()) {
      written = Yaml.quoted(value.asText());
    } else if (old.form() == Form.SINGLE_QUOTED
        && value.isTextual()
        && Yaml.isPrintable(value.asText())) {
      written = "'" + value.asText().replace("'", "''") + "'";
    } else if (old.form() == Form.BLOCK_TEXT) {
      String comment = header(old).replaceFirst("^[^#]*?(?=\\s+#|$)", "");
      String indent = lineEnd + " ".repeat(column(map) + 2);
      Optional<String> block =
          blockFits(end(old), column(map)) ? Yaml.block(value.asText(), indent) : Optional.empty();
      written =
          block
              .map(lines -> lines.replaceFirst("(?=[\r\n])", Matcher.quoteReplacement(comment)))
              .orElse(written + comment);
    }
    if (old.form() != Form.ALIAS && !old.anchor().isEmpty()) {
      written = "&" + old.anchor() + " " + written;
    }
    if (old.form() == Form.BLOCK || start(old) == end(old)) {
      int colon = afterColon(map.children().get(index));
      return new Splice(colon, Math.max(colon, end(old)), " " + written);
    }
    return new Splice(start(old), end(old), written);
  }

  /** Rewrites a list of dashes. An item that stays keeps its lines, and so its comments. */
  private Splice replaceItems(YamlNode key, YamlNode list, JsonNode items) {
    int first = endOfLine(afterColon(key));
    int end = first;
    Map<JsonNode, String> written = new HashMap<>();
    for (YamlNode item : list.children()) {
      int start = end;
      end = endOfLine(end(item));
      written.putIfAbsent(item.value(), text.substring(start, end));
    }
    String dash =
        text.substring(first, end)
            .lines()
            .filter(line -> line.strip().startsWith("-"))
            .map(line -> line.substring(0, line.indexOf('-') + 1))
            .findFirst()
            .orElseThrow();
    StringBuilder lines = new StringBuilder();
    items.forEach(
        item -> lines.append(written.getOrDefault(item, lineEnd + dash + " " + Yaml.flow(item))));
    return new Splice(first, end, lines.toString());
  }

  private Splice addInBraces(YamlNode map, ObjectNode added) {
    String flow = Yaml.flow(added);
    String entries = flow.substring(1, flow.length() - 1);
    return map.children().isEmpty()
        ? Splice.insert(end(map) - 1, entries)
        : Splice.insert(end(map.children().get(map.children().size() - 1)), ", " + entries);
  }

  private Splice addLines(YamlNode map, ObjectNode added) {
    int column = column(map);
    int end = endOfLine(end(map));
    YamlNode last = map.last();
    if (last.form() == Form.BLOCK_TEXT
        && (end == text.length() || header(last).matches("[^#]*\\+.*"))) {
      // Lines after this text would change how it ends, so they go before its key.
      String lineStart = lineEnd + " ".repeat(column);
      return Splice.insert(
          start(map.children().get(map.children().size() - 2)),
          lines(added, column, step(map), false).substring(lineStart.length()) + lineStart);
    }
    return Splice.insert(end, lines(added, column, step(map), blockFits(end, column)));
  }

  private String lines(JsonNode values, int column, int step, boolean blocks) {
    return Yaml.blockMap(values, lineEnd + " ".repeat(column), step, blocks);
  }

  /** A literal block needs a line end after it, and would swallow what is indented below it. */
  private boolean blockFits(int end, int column) {
    int spaces = 0;
    for (int at = end; at < text.length() && text.charAt(at) <= ' ' && spaces <= column; at++) {
      spaces = text.charAt(at) == ' ' ? spaces + 1 : 0;
    }
    return end < text.length() && spaces <= column;
  }

  /** How far this row indents a map within it. */
  private static int step(YamlNode map) {
    return map.children().stream()
        .filter(child -> child.isMap() && child.form() == Form.BLOCK)
        .map(child -> column(child) - column(map))
        .findFirst()
        .orElse(2);
  }

  private static int column(YamlNode map) {
    return map.children().get(0).span().column();
  }

  private String header(YamlNode blockText) {
    return text.substring(start(blockText), endOfLine(start(blockText)));
  }

  private int afterColon(YamlNode key) {
    return text.indexOf(':', end(key)) + 1;
  }

  private int endOfLine(int from) {
    int at = from;
    while (at < text.length() && text.charAt(at) != '\n' && text.charAt(at) != '\r') {
      at++;
    }
    return at;
  }

  private int start(YamlNode node) {
    return offset(node.span().start());
  }

  /**
   * The offset after a node's last character. The parser's end includes the blank lines that
   * follow.
   */
  private int end(YamlNode node) {
    YamlNode last = node.last();
    int end = offset(last.span().end());
    if (last.form() != Form.BLOCK_TEXT) {
      return end;
    }
    while (text.charAt(end - 1) <= ' ') {
      end--;
    }
    return endOfLine(end);
  }

  private int offset(int codePoint) {
    int found = Arrays.binarySearch(surrogatePairs, codePoint);
    return codePoint + (found < 0 ? -found - 1 : found);
  }
}
