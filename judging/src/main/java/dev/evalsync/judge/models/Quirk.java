package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A way in which a server differs from the usual request. It is learned from the server's first
 * 400.
 */
enum Quirk {
  NO_TEMPERATURE,
  /** The server wants the other of {@code max_tokens} and {@code max_completion_tokens}. */
  OTHER_CAP,
  NO_SCHEMA,
  NO_JSON_MODE;

  /** The quirk that would explain why {@code request} got this complaint. */
  static Optional<Quirk> behind(String complaint, ObjectNode request) {
    String text = complaint.toLowerCase(Locale.ROOT);
    if (request.has("temperature") && text.contains("temperature")) {
      return Optional.of(NO_TEMPERATURE);
    }
    if ((request.has("response_format") || request.has("output_config"))
        && Stream.of(
                "response_format",
                "json_schema",
                "json_object",
                "output_config",
                "structured output",
                "output format")
            .anyMatch(text::contains)) {
      return Optional.of(
          request.at("/response_format/type").asText().equals("json_object")
              ? NO_JSON_MODE
              : NO_SCHEMA);
    }
    // The complaint that one row is too long names max_tokens too, and is no quirk.
    boolean aboutSize =
        Stream.of("too large", "context length", "context window", "at most", "exceed")
            .anyMatch(text::contains);
    return Stream.of("max_tokens", "max_completion_tokens")
                .anyMatch(key -> request.has(key) && text.contains(key))
            && !aboutSize
        ? Optional.of(OTHER_CAP)
        : Optional.empty();
  }
}
