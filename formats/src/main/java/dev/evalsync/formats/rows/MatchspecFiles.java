package dev.evalsync.formats.rows;

import com.fasterxml.jackson.databind.JsonNode;

/** Tells matchspec's configuration files from files of rows, by their keys. */
public final class MatchspecFiles {
  private MatchspecFiles() {}

  public static boolean isHarness(JsonNode top) {
    return !top.has("input")
        && !top.has("examples")
        && (top.has("dataset")
            ? top.path("model").isObject() || top.path("graders").isArray()
            : top.path("model").isObject() && top.path("graders").isArray());
  }

  public static boolean isSuiteFile(JsonNode top) {
    return !top.has("input")
        && !top.has("examples")
        && top.path("suites").isArray()
        && (top.has("version") || top.path("suites").path(0).has("harnesses"));
  }
}
