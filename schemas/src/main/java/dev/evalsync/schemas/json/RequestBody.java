package dev.evalsync.schemas.json;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** The JSON object in a request. An unknown key or a value of the wrong kind is refused by name. */
public final class RequestBody {
  private final JsonNode body;

  private RequestBody(JsonNode body) {
    this.body = body;
  }

  /** An empty body counts as an empty object. */
  public static RequestBody of(String text, String... keys) {
    String known = String.join(", ", keys);
    JsonNode body;
    try {
      body = text.isBlank() ? Json.object() : Json.parse(text);
    } catch (JsonProcessingException e) {
      throw new InvalidInputException(
          "The body is not JSON: " + Texts.shorten(e.getOriginalMessage(), 200), e);
    }
    if (!body.isObject()) {
      throw new InvalidInputException(
          "The body must be a JSON object. Its keys may be " + known + ".");
    }
    for (Map.Entry<String, JsonNode> field : body.properties()) {
      if (!List.of(keys).contains(field.getKey())) {
        throw new InvalidInputException(
            "The key \"%s\" is unknown. The body may have %s."
                .formatted(Texts.shorten(field.getKey(), 100), known));
      }
    }
    return new RequestBody(body);
  }

  public Optional<String> text(String key, int longest) {
    return value(
            key,
            "a text of at most " + Texts.count(longest, "character"),
            value -> value.isTextual() && value.asText().length() <= longest)
        .map(JsonNode::asText);
  }

  /** A list of names such as ids or tags, each once and without outer white space. */
  public Optional<List<String>> names(String key, int most) {
    Predicate<JsonNode> isName =
        item ->
            (item.isTextual() || item.isIntegralNumber())
                && !item.asText().isBlank()
                && item.asText().length() <= 1_000;
    return value(
            key,
            "a list of at most " + Texts.count(most, "name") + ", none of them blank",
            value ->
                value.isArray() && value.size() <= most && value.valueStream().allMatch(isName))
        .map(list -> list.valueStream().map(item -> item.asText().strip()).distinct().toList());
  }

  public Optional<Boolean> flag(String key) {
    return value(key, "true or false", JsonNode::isBoolean).map(JsonNode::asBoolean);
  }

  public Optional<Integer> index(String key) {
    return value(
            key,
            "a whole number from 0",
            value -> value.asText().matches("\\d{1,9}") && value.isNumber())
        .map(JsonNode::asInt);
  }

  private Optional<JsonNode> value(String key, String kind, Predicate<JsonNode> fits) {
    Optional<JsonNode> value = Optional.ofNullable(body.get(key)).filter(given -> !given.isNull());
    if (value.isPresent() && !fits.test(value.get())) {
      throw new InvalidInputException(key + " must be " + kind + ".");
    }
    return value;
  }
}
