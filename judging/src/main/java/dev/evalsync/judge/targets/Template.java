package dev.evalsync.judge.targets;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.judge.conversation.Conversation;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.judge.models.Messages;
import dev.evalsync.schemas.json.Json;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Text with placeholders for a row's inputs: {@code {{question}}} or {@code {{inputs.question}}}
 * for one, {@code {{inputs}}} for all, {@code {{input}}} for the only one or the question, and
 * {@code {{messages}}} for the row as a chat. {@code {{revision}}} is the commit under test. It is
 * filled in one pass, so a value that looks like a placeholder stays as it is.
 */
public record Template(String source) {
  private static final String PLACEHOLDER =
      "\\{\\{\\s*([\\p{L}_][\\p{L}\\p{N}_.\\[\\]* -]*?)\\s*}}";
  private static final Pattern ANY = Pattern.compile(PLACEHOLDER);
  private static final Pattern WHOLE_STRING =
      Pattern.compile("(?<=[:,\\[])\"(" + PLACEHOLDER + ")\"(?=[,\\]}])");

  /**
   * A template for this JSON. A string that is just one placeholder gets the value with its own
   * type.
   */
  public static Template ofJson(JsonNode shape) {
    return new Template(WHOLE_STRING.matcher(Json.write(shape)).replaceAll("$1"));
  }

  /** The text, with each value as it stands. */
  String text(Target.Request request) {
    return ANY.matcher(source)
        .replaceAll(found -> Matcher.quoteReplacement(Json.text(value(found.group(1), request))));
  }

  /** The JSON, with each value escaped: as a string's content inside quotes, and whole outside. */
  String json(Target.Request request) {
    return json(name -> value(name, request));
  }

  /** The JSON with one word in every placeholder. */
  public String sample() {
    JsonNode word = TextNode.valueOf("ping");
    return json(
        name ->
            switch (name) {
              case "inputs" -> Json.object().set("input", word);
              case Conversation.MESSAGES -> Json.array().add(Messages.of("user", word.asText()));
              default -> word;
            });
  }

  private String json(Function<String, JsonNode> values) {
    StringBuilder out = new StringBuilder();
    Matcher placeholder = ANY.matcher(source);
    boolean quoted = false;
    int at = 0;
    while (placeholder.find()) {
      for (int i = at; i < placeholder.start(); i += source.charAt(i) == '\\' ? 2 : 1) {
        quoted ^= source.charAt(i) == '"';
      }
      JsonNode value = values.apply(placeholder.group(1));
      String written = Json.write(quoted ? TextNode.valueOf(Json.text(value)) : value);
      out.append(source, at, placeholder.start())
          .append(quoted ? written.substring(1, written.length() - 1) : written);
      at = placeholder.end();
    }
    return out.append(source, at, source.length()).toString();
  }

  private static JsonNode value(String name, Target.Request request) {
    ObjectNode inputs = request.inputs();
    if (name.equals("revision") && !inputs.has(name)) {
      return TextNode.valueOf(request.commit());
    }
    JsonNode value = inputs.has(name) ? inputs.path(name) : ValuePath.of(name).in(inputs);
    if (value.isMissingNode()) {
      value = ValuePath.of(name).in(Json.object().set("inputs", inputs));
    }
    if (value.isMissingNode() && name.equals("input") && inputs.size() == 1) {
      value = inputs.elements().next();
    }
    if (value.isMissingNode() && name.equals("input")) {
      ObjectNode asked = Conversation.of(inputs).asked();
      value = asked.size() == 1 ? asked.elements().next() : value;
    }
    if (value.isMissingNode() && name.equals(Conversation.MESSAGES)) {
      value = Json.array().addAll(Conversation.of(inputs).messages());
    }
    if (value.isMissingNode()) {
      List<String> keys = inputs.propertyStream().map(Map.Entry::getKey).toList();
      throw CallFailedException.ofRow(
          "missing_input",
          "The template uses {{" + name + "}}, and the row's inputs are " + keys + ".");
    }
    return value;
  }

  /** Whether any placeholder stands for something of the row. */
  boolean showsInputs() {
    return ANY.matcher(source).results().anyMatch(found -> !found.group(1).equals("revision"));
  }

  /** Whether a placeholder brings in the conversation that these inputs hold. */
  boolean showsHistory(ObjectNode inputs) {
    Set<String> names = new HashSet<>(Conversation.of(inputs).historyKeys());
    names.addAll(List.of("inputs", Conversation.MESSAGES, inputs.size() == 1 ? "input" : ""));
    return ANY.matcher(source)
        .results()
        .map(found -> found.group(1).replaceFirst("^inputs\\.", ""))
        .anyMatch(names::contains);
  }
}
