package dev.evalsync.judge.checks;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.config.Spelling;
import dev.evalsync.judge.graders.ChecksAlone;
import dev.evalsync.judge.graders.Graders;
import dev.evalsync.judge.scoring.DefaultGrader;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Says what is wrong with the way in which a check is written. */
public final class CheckSyntax {
  private static final Set<String> COMMON_KEYS =
      Texts.words("type value not unchecked name description weight");
  private static final Set<String> SWITCHES =
      Texts.words("not ignore_case all ordered only embedded keep_whitespace");
  private static final Pattern DURATION = Pattern.compile("(\\d{1,9}(?:\\.\\d{1,9})?) ?(ms|s|m)?");

  private CheckSyntax() {}

  /** Whether evalsync runs this type itself, and needs no grader of that name. */
  static boolean isOwnType(String type) {
    return List.of(Check.JSON_SCHEMA, Check.TOOL_CALLS, Check.MAX_LATENCY, Example.JUDGE)
        .contains(type);
  }

  /** Why the check can't be run, with these graders. */
  public static Optional<String> fault(Check check, Graders graders) {
    if (check.unchecked().isEmpty()
        && !isOwnType(check.type())
        && graders
            .named(check.type())
            .filter(grader -> !(grader instanceof ChecksAlone))
            .isEmpty()) {
      List<String> types = new ArrayList<>(graders.names());
      types.addAll(List.of(Example.JUDGE, Check.JSON_SCHEMA, Check.TOOL_CALLS, Check.MAX_LATENCY));
      return Optional.of(
          "There is no check of the type \"%s\".%s Use one of %s."
              .formatted(
                  Texts.shorten(check.type(), 60),
                  Spelling.didYouMean(check.type(), types),
                  String.join(", ", types)));
    }
    return fault(check);
  }

  /** Why the check can't be run, if there is a grader for its type. */
  public static Optional<String> fault(Check check) {
    return check
        .unchecked()
        .or(
            () ->
                keyFault(check)
                    .or(() -> valueFault(check))
                    .map(
                        fault -> "The check \"" + Texts.shorten(check.type(), 60) + "\" " + fault));
  }

  private static Optional<String> keyFault(Check check) {
    Set<String> allowed = new TreeSet<>(COMMON_KEYS);
    allowed.addAll(
        switch (check.type()) {
          case Check.JSON_SCHEMA -> List.of("embedded");
          case Check.TOOL_CALLS -> List.of("ordered", "only");
          case Check.MAX_LATENCY -> List.of();
          case "exact_match", "contains" ->
              List.of("ignore_case", "all", Example.MIN_SCORE, "keep_whitespace");
          case Example.JUDGE -> List.of("ignore_case", "all", Example.MIN_SCORE, "scale");
          default -> List.of("ignore_case", "all", Example.MIN_SCORE);
        });
    for (Map.Entry<String, JsonNode> entry : check.json().properties()) {
      String key = entry.getKey();
      if (!allowed.contains(key)) {
        return Optional.of(
            "has no key \"%s\".%s It takes %s."
                .formatted(
                    Texts.shorten(key, 60),
                    Spelling.didYouMean(key, allowed),
                    String.join(", ", allowed)));
      }
      if (SWITCHES.contains(key) && !entry.getValue().asText().matches("(?i)true|false")) {
        return Optional.of("needs true or false under " + key + ".");
      }
      if (key.matches("weight|scale")
          && (!entry.getValue().isNumber()
              || entry.getValue().asDouble() < (key.equals("scale") ? 1 : 0))) {
        return Optional.of("needs a positive number under " + key + ".");
      }
      if (key.equals(Example.MIN_SCORE)
          && DefaultGrader.parseMinScore(entry.getValue().asText()).isEmpty()) {
        return Optional.of("needs a min_score from 0 to 1, such as 0.8.");
      }
    }
    return Optional.empty();
  }

  private static Optional<String> valueFault(Check check) {
    JsonNode value = check.value();
    return switch (check.type()) {
      case Check.JSON_SCHEMA -> JsonSchemaCheck.fault(value);
      case Check.TOOL_CALLS -> ToolCallsCheck.fault(value);
      case Check.MAX_LATENCY ->
          millis(value).isPresent()
              ? Optional.empty()
              : Optional.of("needs a duration as its value, such as 2s or 500ms.");
      case "contains", "exact_match", "semantic_similarity", Example.JUDGE ->
          Json.isBlank(value) ? Optional.of("needs a value.") : Optional.empty();
      case "regex" -> Json.isBlank(value) ? Optional.of("needs a value.") : patternFault(value);
      default -> Optional.empty();
    };
  }

  private static Optional<String> patternFault(JsonNode value) {
    try {
      values(value)
          .forEach(pattern -> Pattern.compile(Json.text(pattern).replace(Check.EXPECTED, "x")));
      return Optional.empty();
    } catch (PatternSyntaxException e) {
      return Optional.of("needs a regular expression as its value: " + e.getDescription() + ".");
    }
  }

  /** A single value is a list of one. */
  static List<JsonNode> values(JsonNode value) {
    return value.isArray() ? value.valueStream().toList() : List.of(value);
  }

  /**
   * A bare number is seconds, as in the configuration. One above a minute was probably meant as
   * milliseconds, and is refused.
   */
  static OptionalDouble millis(JsonNode value) {
    Matcher parts = DURATION.matcher(value.asText().strip());
    if (!parts.matches()) {
      return OptionalDouble.empty();
    }
    double amount = Double.parseDouble(parts.group(1));
    return switch (requireNonNullElse(parts.group(2), "")) {
      case "ms" -> OptionalDouble.of(amount);
      case "s" -> OptionalDouble.of(amount * 1_000);
      case "m" -> OptionalDouble.of(amount * 60_000);
      default -> amount <= 60 ? OptionalDouble.of(amount * 1_000) : OptionalDouble.empty();
    };
  }
}
