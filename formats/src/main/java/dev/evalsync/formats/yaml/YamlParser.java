package dev.evalsync.formats.yaml;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Location;
import dev.evalsync.formats.Problem;
import dev.evalsync.formats.io.RowLimits;
import dev.evalsync.formats.rows.DocumentReader;
import dev.evalsync.formats.rows.RawRow;
import dev.evalsync.formats.yaml.YamlNode.Form;
import dev.evalsync.formats.yaml.YamlNode.Span;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.io.Reader;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.common.Anchor;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/**
 * Builds values from the YAML library's events, one at a time. The library's own composer would
 * hold a whole file, and forget where an alias stands.
 */
final class YamlParser implements DocumentReader.Cursor {
  private static final long MAX_EXPANSION = 256L << 20;
  private static final int NODE_WEIGHT = 8;
  private static final String MERGE = "<<";
  private static final Pattern JSON_NUMBER =
      Pattern.compile("-?(0|[1-9]\\d*)(\\.\\d+)?([eE][-+]?\\d+)?");

  /** A list that was entered, and whose items are kept because an alias may name it. */
  private record AnchoredList(Event start, List<YamlNode> items) {}

  private final String file;
  private final int linesBefore;
  private final Iterator<Event> events;
  private final Map<String, YamlNode> anchors = new HashMap<>();
  private final Set<String> aliased = new HashSet<>();
  private Event event;
  private @Nullable AnchoredList entered;
  private long expansion;
  private final List<Problem> doubts = new ArrayList<>();

  /** The library copies its window at each refill, so long values need a large {@code buffer}. */
  YamlParser(String file, int linesBefore, Reader text, int buffer) {
    this.file = file;
    this.linesBefore = linesBefore;
    LoadSettings settings =
        LoadSettings.builder().setCodePointLimit(Integer.MAX_VALUE).setBufferSize(buffer).build();
    this.events = new Parse(settings).parseReader(text).iterator();
    this.event = pull();
  }

  static YamlParser of(String file, int linesBefore, String text) {
    return new YamlParser(file, linesBefore, new StringReader(text), text.length() + 2);
  }

  /** Moves to the next document's value. */
  boolean nextDocument() {
    while (!is(Event.ID.DocumentStart)) {
      if (is(Event.ID.StreamEnd)) {
        return false;
      }
      advance();
    }
    advance();
    return true;
  }

  /** Whether an alias so far has named this anchor. */
  boolean isAliased(String anchor) {
    return aliased.contains(anchor);
  }

  @Override
  public boolean atList() {
    return is(Event.ID.SequenceStart);
  }

  @Override
  public boolean atMap() {
    return is(Event.ID.MappingStart);
  }

  @Override
  public RawRow read() {
    doubts.clear();
    RawRow place = here();
    YamlNode node = node();
    if (entered != null) {
      entered.items.add(node);
    }
    return place.with(node.value()).withDoubts(doubts);
  }

  @Override
  public RawRow enter() {
    RawRow place = here();
    entered =
        atList() && !anchor(event).isEmpty() ? new AnchoredList(event, new ArrayList<>()) : null;
    advance();
    return place;
  }

  @Override
  public boolean nextItem() {
    if (!is(Event.ID.SequenceEnd)) {
      return true;
    }
    if (entered != null) {
      anchors.put(
          anchor(entered.start), close((CollectionStartEvent) entered.start, entered.items));
      entered = null;
    } else {
      advance();
    }
    return false;
  }

  @Override
  public @Nullable String nextKey() {
    if (is(Event.ID.MappingEnd)) {
      advance();
      return null;
    }
    return key(node());
  }

  /** Reads the value whole. */
  YamlNode node() {
    return node(0);
  }

  private YamlNode node(int depth) {
    Event first = event;
    if (depth > Json.MAX_DEPTH) {
      throw problem(span(first, first), "This " + RowLimits.TOO_DEEP);
    }
    advance();
    if (first instanceof AliasEvent alias) {
      return alias(alias);
    }
    YamlNode node;
    if (first instanceof ScalarEvent scalar) {
      node = scalar(scalar);
    } else {
      List<YamlNode> children = new ArrayList<>();
      while (!is(Event.ID.SequenceEnd) && !is(Event.ID.MappingEnd)) {
        children.add(node(depth + 1));
      }
      node = close((CollectionStartEvent) first, children);
    }
    if (!node.anchor().isEmpty()) {
      anchors.put(node.anchor(), node);
    }
    return node;
  }

  private YamlNode alias(AliasEvent alias) {
    String name = alias.getAlias().getValue();
    Span span = span(alias, alias);
    YamlNode target = anchors.get(name);
    if (target == null) {
      String advice = "If it is text, put it in quotes.";
      throw problem(span, "The alias *" + name + " names no finished anchor above it. " + advice);
    }
    expansion += target.weight();
    if (target.weight() > Example.MAX_BYTES || expansion > MAX_EXPANSION) {
      throw problem(
          span,
          "Aliases expand past the limit of %d MB for an alias and %d MB for a file. Use fewer."
              .formatted(Example.MAX_BYTES >> 20, MAX_EXPANSION >> 20));
    }
    aliased.add(name);
    return new YamlNode(
        target.value(), Form.ALIAS, span, List.of(), name, target.weight(), target.height());
  }

  private YamlNode scalar(ScalarEvent scalar) {
    String text = scalar.getValue();
    boolean typed =
        scalar
            .getTag()
            .map(tag -> tag.matches(".*:(int|float|bool|null)"))
            .orElse(scalar.isPlain());
    JsonNode value = typed ? typed(text) : TextNode.valueOf(text);
    Form form = Form.of(scalar.getScalarStyle());
    if (form == Form.PLAIN) {
      YamlSlips.cutByComment(scalar).ifPresent(why -> doubt(span(scalar, scalar), why));
    }
    long weight = (long) NODE_WEIGHT + text.length();
    return new YamlNode(value, form, span(scalar, scalar), List.of(), anchor(scalar), weight, 0);
  }

  /**
   * Reads a plain scalar. A number that JSON can't write, such as 0042, stays text and keeps its
   * digits.
   */
  private static JsonNode typed(String text) {
    return switch (text) {
      case "", "~", "null", "Null", "NULL" -> NullNode.instance;
      case "true", "True", "TRUE" -> BooleanNode.TRUE;
      case "false", "False", "FALSE" -> BooleanNode.FALSE;
      default ->
          text.charAt(0) <= '9' && JSON_NUMBER.matcher(text).matches()
              ? Json.number(text)
              : TextNode.valueOf(text);
    };
  }

  /** Makes the list or map whose end is the current event. */
  private YamlNode close(CollectionStartEvent start, List<YamlNode> children) {
    Span span = span(start, event);
    JsonNode value =
        is(Event.ID.MappingEnd)
            ? object(children)
            : Json.array().addAll(children.stream().map(YamlNode::value).toList());
    advance();
    long weight = NODE_WEIGHT;
    int height = 1;
    for (YamlNode child : children) {
      weight += child.weight();
      height = Math.max(height, child.height() + 1);
    }
    if (height > Json.MAX_DEPTH) {
      throw problem(span, "This " + RowLimits.TOO_DEEP);
    }
    Form form = start.isFlow() ? Form.FLOW : Form.BLOCK;
    if (form == Form.FLOW && value.isObject()) {
      YamlSlips.cutByComma(children).ifPresent(why -> doubt(span, why));
    }
    return new YamlNode(value, form, span, children, anchor(start), weight, height);
  }

  private ObjectNode object(List<YamlNode> children) {
    ObjectNode object = Json.object();
    List<YamlNode> merged = new ArrayList<>();
    for (int i = 0; i < children.size(); i += 2) {
      YamlNode key = children.get(i);
      if (key.form() == Form.PLAIN && key(key).equals(MERGE)) {
        merged.add(children.get(i + 1));
      } else if (object.replace(key(key), children.get(i + 1).value()) != null) {
        throw problem(key.span(), "The key \"" + key(key) + "\" stands twice. Keep one.");
      }
    }
    for (YamlNode merge : merged) {
      for (JsonNode map : merge.value().isArray() ? merge.value() : List.of(merge.value())) {
        if (!map.isObject()) {
          throw problem(merge.span(), "Only a map can be merged with <<.");
        }
        map.properties().forEach(entry -> object.putIfAbsent(entry.getKey(), entry.getValue()));
      }
    }
    return object;
  }

  private String key(YamlNode key) {
    if (key.value().isContainerNode()) {
      throw problem(
          key.span(),
          "A key must be text. If this is a template such as {{name}}, put it in quotes.");
    }
    return key.value().asText();
  }

  private boolean is(Event.ID id) {
    return event.getEventId() == id;
  }

  private void advance() {
    event = pull();
  }

  private Event pull() {
    try {
      return events.next();
    } catch (MarkedYamlEngineException e) {
      Location at =
          e.getProblemMark()
              .map(mark -> new Location(file, line(mark), mark.getColumn() + 1))
              .orElse(new Location(file, 0));
      throw new InvalidDatasetException(
          at,
          "This is not valid YAML: "
              + e.getProblem()
              + ". Check the indentation, and put text that holds \": \" in quotes.");
    } catch (YamlEngineException e) {
      throw new InvalidDatasetException(
          new Location(file, 0), "This is not valid YAML: " + Texts.rootMessage(e));
    }
  }

  private RawRow here() {
    Span span = span(event, event);
    return RawRow.placeAt(new Location(file, span.line()), span.start());
  }

  private Span span(Event first, Event last) {
    Mark start = first.getStartMark().orElseThrow();
    int end = last.getEndMark().orElseThrow().getIndex();
    return new Span(start.getIndex(), end, line(start), start.getColumn());
  }

  private int line(Mark mark) {
    return linesBefore + mark.getLine() + 1;
  }

  private static String anchor(Event event) {
    return event instanceof NodeEvent node ? node.getAnchor().map(Anchor::getValue).orElse("") : "";
  }

  private void doubt(Span span, String message) {
    doubts.add(new Problem(new Location(file, span.line()), message));
  }

  private InvalidDatasetException problem(Span span, String message) {
    return new InvalidDatasetException(new Location(file, span.line(), span.column() + 1), message);
  }
}
