package dev.evalsync.formats.json;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.formats.io.Splice;
import dev.evalsync.schemas.json.Json;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/**
 * Sets keys in text that is known to be valid JSON, copying the spacing of the keys around them.
 */
public record JsonEditor(String text) {
  private record Member(String key, int lead, int start, int keyEnd, int valueStart, int end) {}

  /**
   * How an object's members are spaced.
   *
   * @param lead what stands between a comma and a key
   * @param step one level of indentation; empty for an object on one line
   */
  private record Style(String lead, String colon, String step, boolean ascii) {
    Style inner() {
      return new Style(lead + step, colon, step, ascii);
    }
  }

  /** Sets the values in the object that {@code parent} leads to, which is made if need be. */
  public List<Splice> set(int offset, List<String> parent, Map<String, JsonNode> values) {
    int start = skipSpace(offset);
    String row = text.substring(start, skipValue(start));
    boolean ascii = row.contains("\\u") && row.chars().allMatch(c -> c < 0x80);
    return set(start, parent, values, new Style("", ":", "", ascii));
  }

  private List<Splice> set(
      int start, List<String> parent, Map<String, JsonNode> values, Style outer) {
    List<Member> members = members(start);
    if (members.isEmpty()) {
      return List.of(new Splice(start, skipValue(start), object(parent, values, outer)));
    }
    Style style = style(start, members, outer);
    if (!parent.isEmpty()) {
      List<String> below = parent.subList(1, parent.size());
      Optional<Member> child = find(members, parent.get(0));
      if (child.isPresent() && text.charAt(child.get().valueStart) == '{') {
        return set(child.get().valueStart, below, values, style);
      }
      return List.of(put(members, parent.get(0), object(below, values, style), style));
    }
    List<Splice> splices = new ArrayList<>();
    values.forEach((key, value) -> splices.add(put(members, key, json(value, style), style)));
    return splices;
  }

  private static Splice put(List<Member> members, String key, String json, Style style) {
    Optional<Member> old = find(members, key);
    if (old.isPresent()) {
      return new Splice(old.get().valueStart, old.get().end, json);
    }
    int end = members.get(members.size() - 1).end;
    return Splice.insert(end, "," + style.lead + quote(key, style) + style.colon + json);
  }

  private static String object(List<String> parent, Map<String, JsonNode> values, Style outer) {
    Style style = outer.inner();
    boolean spread = !outer.step.isEmpty();
    StringJoiner members =
        new StringJoiner(
            "," + style.lead, spread ? "{" + style.lead : "{", spread ? outer.lead + "}" : "}");
    if (parent.isEmpty()) {
      values.forEach(
          (key, value) -> members.add(quote(key, style) + style.colon + json(value, style)));
    } else {
      String inner = object(parent.subList(1, parent.size()), values, style);
      members.add(quote(parent.get(0), style) + style.colon + inner);
    }
    return members.toString();
  }

  private Style style(int start, List<Member> members, Style outer) {
    Member last = members.get(members.size() - 1);
    String colon = text.substring(last.keyEnd, last.valueStart);
    String lead = text.substring(last.lead, last.start);
    if (!lead.contains("\n")) {
      return new Style(
          members.size() == 1 && colon.endsWith(" ") ? " " : lead, colon, "", outer.ascii);
    }
    String closing = text.substring(last.end, skipValue(start) - 1);
    String indent = lead.substring(lead.lastIndexOf('\n') + 1);
    int outerWidth = closing.length() - closing.lastIndexOf('\n') - 1;
    String step =
        closing.contains("\n") && outerWidth < indent.length()
            ? indent.substring(outerWidth)
            : "  ";
    return new Style(Splice.lineEnd(lead) + indent, colon, step, outer.ascii);
  }

  private static Optional<Member> find(List<Member> members, String key) {
    return members.stream().filter(member -> member.key.equals(key)).findFirst();
  }

  /** A text, or a list of texts on one line. */
  private static String json(JsonNode value, Style style) {
    return value.isArray()
        ? value
            .valueStream()
            .map(item -> json(item, style))
            .collect(Collectors.joining(style.colon.endsWith(" ") ? ", " : ",", "[", "]"))
        : quote(value.asText(), style);
  }

  private static String quote(String value, Style style) {
    StringBuilder json = new StringBuilder();
    for (char c : Json.write(TextNode.valueOf(value)).toCharArray()) {
      json.append(style.ascii && c >= 0x80 ? "\\u" + HexFormat.of().toHexDigits(c) : c);
    }
    return json.toString();
  }

  private List<Member> members(int start) {
    List<Member> members = new ArrayList<>();
    int separator = start;
    while (text.charAt(separator) != '}' && text.charAt(skipSpace(separator + 1)) == '"') {
      int key = skipSpace(separator + 1);
      int keyEnd = skipValue(key);
      int value = skipSpace(skipSpace(keyEnd) + 1);
      int end = skipValue(value);
      members.add(
          new Member(unquote(text.substring(key, keyEnd)), separator + 1, key, keyEnd, value, end));
      separator = skipSpace(end);
    }
    return members;
  }

  private static String unquote(String json) {
    try {
      return json.contains("\\") ? Json.parse(json).asText() : json.substring(1, json.length() - 1);
    } catch (JsonProcessingException e) {
      throw new IllegalStateException("The text was parsed before", e);
    }
  }

  private int skipSpace(int from) {
    int at = from;
    while (text.charAt(at) <= ' ') {
      at++;
    }
    return at;
  }

  private int skipValue(int from) {
    int at = from;
    if ("\"{[".indexOf(text.charAt(at)) < 0) {
      while (text.charAt(at) > ' ' && ",}]".indexOf(text.charAt(at)) < 0) {
        at++;
      }
      return at;
    }
    int depth = 0;
    do {
      char c = text.charAt(at++);
      if (c == '"') {
        while (text.charAt(at) != '"') {
          at += text.charAt(at) == '\\' ? 2 : 1;
        }
        at++;
      } else if (c == '{' || c == '[') {
        depth++;
      } else if (c == '}' || c == ']') {
        depth--;
      }
    } while (depth > 0);
    return at;
  }
}
