package dev.evalsync.config.matchspec;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.config.Section;
import dev.evalsync.judge.graders.OwnPrompt;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.Example;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Translates one grader of a harness into a named check. */
record GraderEntry(Matchspec translation, Section grader) {
  private static final Map<String, Integer> SCALES =
      Map.of("integer_0_10", 10, "integer_0_5", 5, "float_0_1", 1);

  static boolean keepsWhitespace(Section grader) {
    return !grader.section("config").flag("trim_whitespace").orElse(true);
  }

  /** matchspec's threshold is both the least pass rate and the least score of one answer. */
  ObjectNode toCheck(double threshold) {
    String type = grader.allow("type", "name", "threshold", "weight", "config").required("type");
    ObjectNode check =
        Json.object()
            .put("name", grader.required("name"))
            .put("type", type)
            .put("value", Check.EXPECTED);
    grader.number("weight").ifPresent(weight -> check.put("weight", weight));
    Section config = grader.section("config");
    switch (type) {
      case "exact_match" -> config.allow("case_sensitive", "trim_whitespace");
      case "contains" -> {
        config.allow("case_sensitive");
        // " cat " is written so that "concatenate" fails.
        check.put("keep_whitespace", true);
      }
      case "regex" -> check.put("value", pattern(config.allow("pattern", "flags")));
      case "semantic_similarity" -> similarity(config, check.put(Example.MIN_SCORE, threshold));
      case Example.JUDGE -> judge(config, check.put(Example.MIN_SCORE, threshold));
      default ->
          throw grader.error(
              "type",
              "is \"%s\", which can't be carried over. Use exact_match, contains, regex, semantic_similarity or llm_judge. A custom grader needs an evalsync plug-in."
                  .formatted(Texts.shorten(type, 60)));
    }
    if (!config.flag("case_sensitive").orElse(true)) {
      check.put("ignore_case", true);
    }
    return keepsWhitespace(grader) ? check.put("keep_whitespace", true) : check;
  }

  private static String pattern(Section config) {
    String flags = String.join("", config.texts("flags")).replaceAll("[, ]", "");
    if (!flags.matches("[ims]*")) {
      throw config.error("flags", "may hold only i, m and s.");
    }
    // Go writes named groups and classes such as [[:alpha:]] otherwise than Java.
    String pattern =
        Pattern.compile("\\[:(\\^?)([a-z]+):]")
            .matcher(config.text("pattern").orElse(Check.EXPECTED).replaceAll("\\(\\?P<\\w+>", "("))
            .replaceAll(
                found ->
                    Matcher.quoteReplacement(
                        switch (found.group(2)) {
                          case "word" -> found.group(1).isEmpty() ? "\\w" : "\\W";
                          default ->
                              (found.group(1).isEmpty() ? "\\p{" : "\\P{")
                                  + Map.of("ascii", "ASCII", "xdigit", "XDigit")
                                      .getOrDefault(
                                          found.group(2),
                                          found.group(2).substring(0, 1).toUpperCase(Locale.ROOT)
                                              + found.group(2).substring(1))
                                  + "}";
                        }));
    return (flags.isEmpty() ? "" : "(?" + flags + (flags.contains("i") ? "u)" : ")")) + pattern;
  }

  private void similarity(Section config, ObjectNode check) {
    config.allow("embedding_endpoint", "model", "api_key_env", "batch_size", "timeout_seconds");
    if (config.has("embedding_endpoint") || config.has("model")) {
      translation.setOnce(
          "embeddings",
          server(config, "embedding_endpoint", "/embeddings"),
          config,
          "embedding_endpoint");
    } else {
      translation.note(
          config,
          check.path("name").asText()
              + " names no embedding server, so the bundled model is used.");
    }
  }

  private void judge(Section config, ObjectNode check) {
    config.allow(
        "endpoint", "model", "api_key_env", "prompt_template", "score_parser", "timeout_seconds");
    translation.setOnce(
        "judge", server(config, "endpoint", "/chat/completions", "/messages"), config, "endpoint");
    Optional<String> template = config.text("prompt_template");
    if (template.isEmpty()) {
      check.put("value", "The answer is right, given this reference: " + Check.EXPECTED);
      translation.note(
          config,
          check.path("name").asText()
              + " has no prompt_template, so evalsync's own prompt is used.");
      return;
    }
    if (!template.get().matches("(?s).*\\{\\{\\s*output\\s*}}.*")) {
      throw config.error(
          "prompt_template", "has no {{output}}, so the judge would never see the answer. Add it.");
    }
    // On the wrong scale, a judge's "1" out of 10 would be a perfect score.
    Integer scale =
        SCALES.get(
            config
                .text("score_parser")
                .orElse(
                    template.get().matches("(?s).*\\b(?:[2-9]|10|100)\\b.*") ? "" : "float_0_1"));
    if (scale == null) {
      throw config.error(
          "score_parser",
          "must be integer_0_10, integer_0_5 or float_0_1. No other can be carried over.");
    }
    check.put("value", template.get()).put(OwnPrompt.SCALE, scale);
  }

  /** evalsync names a server by its base address, and matchspec by the whole route. */
  private static ObjectNode server(Section config, String key, String... routes) {
    ObjectNode server = Json.object().put("type", "openai");
    config
        .url(key)
        .ifPresent(
            url -> {
              String path = url.getRawPath().replaceFirst("/$", "");
              String route =
                  Stream.of(routes)
                      .filter(path::endsWith)
                      .findFirst()
                      .orElseThrow(
                          () ->
                              config.error(
                                  key,
                                  "can't be carried over: it must end in "
                                      + String.join(" or ", routes)
                                      + ", as the OpenAI and Anthropic protocols do."));
              String base =
                  url.getScheme()
                      + "://"
                      + url.getRawAuthority()
                      + path.substring(0, path.length() - route.length());
              server
                  .put("type", route.equals("/messages") ? "anthropic" : "openai")
                  .put(
                      "base_url",
                      url.getRawQuery() == null ? base : base + "?" + url.getRawQuery());
            });
    server.put("model", config.required("model"));
    config.secret("api_key_env").ifPresent(secret -> server.put("api_key_env", secret.variable()));
    config.count("timeout_seconds").ifPresent(seconds -> server.put("timeout", seconds + "s"));
    return server;
  }
}
