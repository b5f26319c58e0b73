package dev.evalsync.schemas.runs;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.schemas.DataUrls;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Fits many texts into one number of characters, and marks each cut. All texts are counted first.
 * The short ones then stay whole and the long ones are cut to one length, so that a huge passage
 * can't push out a tool's name or the passages after it.
 */
final class Excerpts {
  private static final int MAX_ITEMS = 200;
  // A text is never cut below this, so a very long list loses its end instead.
  private static final int SHORTEST = 80;

  private final int characters;
  private final List<Integer> lengths = new ArrayList<>();
  private int longest;

  Excerpts(int characters) {
    this.characters = characters;
  }

  void count(String text) {
    lengths.add(text.length());
  }

  void count(JsonNode value) {
    if (value.isTextual()) {
      count(DataUrls.leftOut(value.asText()));
    }
    value.valueStream().limit(MAX_ITEMS).forEach(this::count);
  }

  String of(String text) {
    if (text.length() <= longest()) {
      return text;
    }
    String start = Texts.shorten(text, longest());
    return start + " [" + Texts.count(text.length() - start.length() + 1L, "more character") + "]";
  }

  List<String> ofTexts(List<String> texts) {
    Stream<String> rest = texts.size() > MAX_ITEMS ? Stream.of(more(texts.size())) : Stream.empty();
    return Stream.concat(texts.stream().limit(MAX_ITEMS).map(this::of), rest).toList();
  }

  List<ObjectNode> ofTrees(List<ObjectNode> trees) {
    Stream<ObjectNode> rest =
        trees.size() > MAX_ITEMS
            ? Stream.of(Json.object().put("name", more(trees.size())))
            : Stream.empty();
    return Stream.concat(trees.stream().limit(MAX_ITEMS).map(this::of), rest).toList();
  }

  /**
   * The object with its texts cut. One that is still too large, by its numbers or its nesting,
   * keeps only the text of each value.
   */
  ObjectNode of(ObjectNode object) {
    ObjectNode kept = (ObjectNode) cut(object);
    if (Json.write(kept).length() <= 2 * characters) {
      return kept.equals(object) ? object : kept;
    }
    ObjectNode flat = Json.object();
    int each = Math.max(SHORTEST, characters / Math.min(object.size(), MAX_ITEMS));
    kept.forEachEntry((key, value) -> flat.put(key, Texts.shorten(Json.text(value), each)));
    return flat;
  }

  private JsonNode cut(JsonNode value) {
    if (value.isObject()) {
      ObjectNode kept = Json.object();
      value
          .propertyStream()
          .limit(MAX_ITEMS)
          .forEach(
              field -> kept.set(Texts.shorten(field.getKey(), SHORTEST), cut(field.getValue())));
      return value.size() > MAX_ITEMS ? kept.put("…", more(value.size())) : kept;
    }
    if (value.isArray()) {
      ArrayNode kept = Json.array();
      value.valueStream().limit(MAX_ITEMS).map(this::cut).forEach(kept::add);
      return value.size() > MAX_ITEMS ? kept.add(more(value.size())) : kept;
    }
    return value.isTextual() ? TextNode.valueOf(of(DataUrls.leftOut(value.asText()))) : value;
  }

  private static String more(int items) {
    return "… [" + Texts.count(items - MAX_ITEMS, "more item") + "]";
  }

  private int longest() {
    if (longest == 0) {
      lengths.sort(null);
      longest = characters;
      long left = characters;
      for (int i = 0; i < lengths.size(); i++) {
        long share = left / (lengths.size() - i);
        if (lengths.get(i) > share) {
          longest = (int) Math.max(SHORTEST, share);
          break;
        }
        left -= lengths.get(i);
      }
    }
    return longest;
  }
}
