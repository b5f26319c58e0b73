package dev.evalsync.judge.runs;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.judge.stats.ScoredRun;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.StoredFormat;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.RowCounts;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Reads the output of {@code run --format json}, a row at a time, since its evidence can be large.
 */
public final class ReportFile {
  private static final String EXAMPLES = "examples";

  private ReportFile() {}

  /** Reads a complete report. */
  public static RunReport whole(Path file) {
    List<RowResults> rows = new ArrayList<>();
    try {
      ObjectNode head =
          scan(file, example -> rows.add(RecordJson.convert(example, RowResults.class)));
      head.putArray(EXAMPLES);
      return RecordJson.convert(head, RunReport.class).withExamples(rows);
    } catch (UncheckedIOException e) {
      throw new InvalidInputException(
          "The report " + file + " is damaged, or parts of it were removed. Start a new run.", e);
    }
  }

  /**
   * Those of these rows that the report holds in full. A pipe can't be read a second time, and
   * gives none.
   */
  public static List<RowResults> rows(Path file, Set<String> ids) {
    List<RowResults> rows = new ArrayList<>();
    if (!Files.isRegularFile(file)) {
      return rows;
    }
    scan(
        file,
        example -> {
          try {
            if (ids.contains(example.path("id").asText())) {
              rows.add(RecordJson.convert(example, RowResults.class));
            }
          } catch (UncheckedIOException e) {
            // A script has trimmed it, which a comparison allows.
          }
        });
    return rows;
  }

  /** Reads only what a comparison needs, so a report that a script has trimmed is accepted too. */
  public static ScoredRun read(Path file) {
    Map<String, RowCounts> rows = new LinkedHashMap<>();
    ObjectNode json =
        scan(
            file,
            example -> {
              RowCounts row = row(file, example);
              if (rows.put(row.id(), row) != null) {
                throw invalid(file, "it has the row " + row.id() + " twice");
              }
            });
    return new ScoredRun(
        json.path("run").asText(file.toString()),
        json.path("dataset").asText(),
        json.path("judge").asText(),
        json.path("status").asText("finished").equals("finished"),
        List.copyOf(rows.values()),
        json.path("verdict").asText().equals("fail"));
  }

  /**
   * Whether a file begins as a report does. Recorded answers, and a pipe that can be read only
   * once, do not.
   */
  public static boolean isReport(Path file) {
    return Files.isRegularFile(file)
        && Stream.of(EXAMPLES, "runs", "datasets").anyMatch(head(file)::has);
  }

  /** The keys before the rows, or as many of them as can be read. */
  public static ObjectNode head(Path file) {
    ObjectNode head = Json.object();
    try (JsonParser parser = RecordJson.parser(Files.newInputStream(file))) {
      parser.nextToken();
      if (readUpToRows(parser, head)) {
        head.putArray(EXAMPLES);
      }
    } catch (IOException e) {
      // Whoever reads the file whole says what is wrong with it.
    }
    return head;
  }

  /** Hands over each of the report's rows, and returns the rest of it. */
  private static ObjectNode scan(Path file, Consumer<JsonNode> each) {
    ObjectNode head = Json.object();
    try (JsonParser parser = RecordJson.parser(Files.newInputStream(file))) {
      parser.nextToken();
      boolean hasRows = readUpToRows(parser, head);
      StoredFormat.requireReadable(file, head.path("format").asInt(), RunReport.FORMAT);
      if (!hasRows) {
        throw invalid(
            file,
            head.has("runs") || head.has("datasets")
                ? "it holds several runs, so name one of them by its id"
                : "it has no list of \"examples\"");
      }
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        each.accept(Json.read(parser));
      }
      if (readUpToRows(parser, head) || parser.nextToken() != null) {
        throw invalid(file, "it is not one whole JSON document in UTF-8");
      }
    } catch (JsonProcessingException | CharConversionException e) {
      throw invalid(file, "it is not one whole JSON document in UTF-8");
    } catch (IOException e) {
      throw new InvalidInputException(file + " can't be read: " + e, e);
    }
    StoredFormat.requireReadable(file, head.path("format").asInt(), RunReport.FORMAT);
    return head;
  }

  /** Returns whether the parser now stands at the list of rows. */
  private static boolean readUpToRows(JsonParser parser, ObjectNode head) throws IOException {
    for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
      if (parser.nextToken() == JsonToken.START_ARRAY && key.equals(EXAMPLES)) {
        return true;
      }
      head.set(key, Json.read(parser));
    }
    return false;
  }

  private static RowCounts row(Path file, JsonNode example) {
    String id = Json.text(example.path("id"));
    Counts counts = Counts.NONE;
    for (JsonNode result : example.path("results")) {
      Outcome outcome =
          Stream.of(Outcome.values())
              .filter(known -> known.label().equals(result.path("outcome").asText()))
              .findFirst()
              .orElseThrow(
                  () -> invalid(file, "a result of row " + id + " has no known \"outcome\""));
      counts = counts.plus(Counts.of(outcome));
    }
    if (id.isEmpty() || counts.total() == 0) {
      throw invalid(file, "one of its examples lacks \"id\" or \"results\"");
    }
    String grader = example.at("/results/0/judge").textValue();
    return new RowCounts(id, example.path("fingerprint").asText(), grader, counts);
  }

  private static InvalidInputException invalid(Path file, String why) {
    return new InvalidInputException(
        file + " is not a run's report: " + why + ". Save one with run --format json.");
  }
}
