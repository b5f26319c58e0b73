package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A way in which a server differs from the usual request, as its first 400 reveals. */
enum Quirk {
  NO_TEMPERATURE,
  /** The server wants the other of {@code max_tokens} and {@code max_completion_tokens}. */
  OTHER_CAP,
  NO_SCHEMA,
  NO_JSON_MODE;

  private static final Pattern ABOUT_FORMAT =
      Pattern.compile(
          "response_format|json_schema|json_object|output_config|structured output|output format");
  private static final Pattern ABOUT_SIZE =
      Pattern.compile("too large|context length|context window|at most|exceed");

  /** The quirk that would explain why {@code request} got this complaint. */
  static Optional<Quirk> behind(String complaint, ObjectNode request) {
    String text = complaint.toLowerCase(Locale.ROOT);
    if (request.has("temperature") && text.contains("temperature")) {
      return Optional.of(NO_TEMPERATURE);
    }
    if ((request.has("response_format") || request.has("output_config"))
        && ABOUT_FORMAT.matcher(text).find()) {
      boolean jsonMode = request.at("/response_format/type").asText().equals("json_object");
      return Optional.of(jsonMode ? NO_JSON_MODE : NO_SCHEMA);
    }
    boolean namesCap =
        Stream.of("max_tokens", "max_completion_tokens")
            .anyMatch(key -> request.has(key) && text.contains(key));
    // The complaint that one row is too long names max_tokens too, and is no quirk.
    return namesCap && !ABOUT_SIZE.matcher(text).find() ? Optional.of(OTHER_CAP) : Optional.empty();
  }
}
