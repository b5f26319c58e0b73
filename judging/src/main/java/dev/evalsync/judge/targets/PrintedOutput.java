package dev.evalsync.judge.targets;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.json.Json;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tells a program's answer from the log lines that it printed beside it. */
final class PrintedOutput {
  private static final int MAX_OBJECTS = 10_000;
  private static final Pattern LOG_LINE =
      Pattern.compile(
          "\\W{0,3}\\d{2,4}[-:/]\\d\\d[-:/]\\d\\d.{0,60}?\\b(?:DEBUG|INFO|WARN|WARNING|ERROR|TRACE)\\b.*"
              + "|(?:DEBUG|INFO|WARNING|ERROR|CRITICAL):[\\w.]+:.*|(?:(?:DEBUG|INFO|TRACE)[:"
              + " ]|\\[(?i:debug|info|trace|warn|warning)]).*");
  private static final Pattern PROGRESS =
      Pattern.compile(
          "(?i)(?:loading|connecting|initiali[sz]ing|starting|searching|retrieving|fetching|querying|calling|running|indexing|downloading)\\b.*(?:\\.\\.\\.|…)");

  private PrintedOutput() {}

  /**
   * The objects that end a line, outside code fences. An object inside a sentence is part of that
   * sentence.
   */
  static List<JsonNode> objects(String output) {
    List<JsonNode> found = new ArrayList<>();
    Matcher next = Pattern.compile("```|\\{\\s*\"").matcher(output);
    boolean fenced = false;
    for (int from = 0, tries = 0; next.find(from) && tries < MAX_OBJECTS; tries++) {
      from = next.end();
      fenced ^= next.group().equals("```");
      if (!fenced && next.group().startsWith("{")) {
        StringReader rest = new StringReader(output);
        try (JsonParser parser = Json.parser(rest)) {
          rest.skip(next.start());
          parser.nextToken();
          JsonNode object = Json.read(parser);
          from = next.start() + (int) parser.currentLocation().getCharOffset();
          if (from == output.length() || Character.isWhitespace(output.charAt(from))) {
            found.add(object);
          }
        } catch (IOException e) {
          // This brace begins no object; a later one may.
        }
      }
    }
    return found;
  }

  /** The text without the lines at its start and end that are plainly a log's. */
  static String withoutLog(String output) {
    List<String> lines = output.lines().toList();
    // LangChain's verbose mode prints an agent's working, and closes it with this line.
    int from =
        IntStream.range(0, lines.size() - 1)
                .filter(at -> lines.get(at).contains("> Finished chain."))
                .max()
                .orElse(-1)
            + 1;
    int to = lines.size();
    while (from < to
        && (isLog(lines.get(from))
            || (from + 1 < to && PROGRESS.matcher(lines.get(from)).matches()))) {
      from++;
    }
    while (from < to && isLog(lines.get(to - 1))) {
      to--;
    }
    return to - from == lines.size() ? output : String.join("\n", lines.subList(from, to));
  }

  private static boolean isLog(String line) {
    JsonNode json = line.startsWith("{") ? Json.parseOrMissing(line) : Json.object();
    return line.isBlank()
        || LOG_LINE.matcher(line).matches()
        || (Stream.of("level", "levelname", "severity").anyMatch(json::has)
            && Stream.of("message", "msg", "event").anyMatch(json::has));
  }
}
