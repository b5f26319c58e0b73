package dev.evalsync.formats;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.schemas.Json;
import dev.evalsync.schemas.Texts;
import java.io.Reader;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.nodes.Tag;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** YAML 1.2 as JSON trees: {@code NO}, {@code yes} and dates stay text, and numbers keep digits. */
public final class Yaml {
  private static final Pattern JSON_NUMBER =
      Pattern.compile("-?(0|[1-9]\\d*)(\\.\\d+)?([eE][-+]?\\d+)?");

  private Yaml() {}

  /** Reads one document; an empty one is an empty object. */
  public static JsonNode parse(String file, String text) {
    List<Node> documents = compose(file, new StringReader(text));
    if (documents.size() > 1) {
      throw new InvalidDatasetException(
          locate(file, documents.get(1)), "Only one YAML document is expected here.");
    }
    return documents.isEmpty() ? Json.object() : toJson(file, documents.get(0));
  }

  static List<Node> compose(String file, Reader text) {
    LoadSettings settings =
        LoadSettings.builder()
            .setSchema(new CoreSchema())
            .setCodePointLimit(Integer.MAX_VALUE)
            .build();
    try {
      List<Node> documents = new ArrayList<>();
      new Compose(settings).composeAllFromReader(text).forEach(documents::add);
      documents.removeIf(document -> document.getTag().equals(Tag.NULL));
      return documents;
    } catch (MarkedYamlEngineException e) {
      Location at =
          e.getProblemMark()
              .map(m -> new Location(file, m.getLine() + 1, m.getColumn() + 1))
              .orElse(new Location(file, 0));
      throw new InvalidDatasetException(at, "This is not valid YAML: " + e.getProblem());
    } catch (YamlEngineException e) {
      throw new InvalidDatasetException(
          new Location(file, 0), "This is not valid YAML: " + Texts.rootMessage(e));
    }
  }

  static Optional<Node> child(MappingNode map, String key) {
    return map.getValue().stream()
        .filter(
            entry -> entry.getKeyNode() instanceof ScalarNode name && name.getValue().equals(key))
        .map(NodeTuple::getValueNode)
        .findFirst();
  }

  static Location locate(String file, Node node) {
    return new Location(file, node.getStartMark().map(mark -> mark.getLine() + 1).orElse(0));
  }

  static JsonNode toJson(String file, Node node) {
    return toJson(file, node, 0);
  }

  private static JsonNode toJson(String file, Node node, int depth) {
    if (depth >= Json.MAX_DEPTH) {
      throw new InvalidDatasetException(
          locate(file, node), "This nests more than " + Json.MAX_DEPTH + " levels deep.");
    }
    if (node instanceof SequenceNode list) {
      ArrayNode array = Json.array();
      list.getValue().forEach(item -> array.add(toJson(file, item, depth + 1)));
      return array;
    }
    if (node instanceof MappingNode map) {
      ObjectNode object = Json.object();
      for (NodeTuple entry : map.getValue()) {
        if (!(entry.getKeyNode() instanceof ScalarNode key) || object.has(key.getValue())) {
          throw new InvalidDatasetException(
              locate(file, entry.getKeyNode()), "A key must be text, and stand only once.");
        }
        object.set(key.getValue(), toJson(file, entry.getValueNode(), depth + 1));
      }
      return object;
    }
    return scalar((ScalarNode) node);
  }

  private static JsonNode scalar(ScalarNode node) {
    String text = node.getValue();
    Tag tag = node.getTag();
    if (tag.equals(Tag.NULL)) {
      return NullNode.instance;
    }
    if (tag.equals(Tag.BOOL)) {
      return BooleanNode.valueOf(Boolean.parseBoolean(text));
    }
    // What JSON can't spell, such as 0042, stays text and so keeps its digits.
    boolean number =
        (tag.equals(Tag.INT) || tag.equals(Tag.FLOAT)) && JSON_NUMBER.matcher(text).matches();
    return number ? Json.number(text) : TextNode.valueOf(text);
  }
}
