package dev.evalsync.judge.runs;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.io.UnicodeFile;
import dev.evalsync.judge.stats.ScoredRun;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.StoredFormat;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.RowCounts;
import dev.evalsync.schemas.runs.RunReport;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads the output of {@code run --format json}. */
public final class ReportFile {
  private ReportFile() {}

  /** Reads a complete report, as {@code run} saved it. */
  static RunReport whole(Path file) {
    JsonNode json = json(file);
    try {
      return RecordJson.parse(Json.write(json).getBytes(UTF_8), RunReport.class);
    } catch (IOException e) {
      throw new InvalidInputException(
          "The saved report " + file + " is damaged. Start a new run.", e);
    }
  }

  private static JsonNode json(Path file) {
    JsonNode json;
    try {
      json = Json.parse(UnicodeFile.read(file));
    } catch (JsonProcessingException | CharacterCodingException e) {
      throw invalid(file, "it is not one whole JSON document in UTF-8");
    } catch (IOException e) {
      throw new InvalidInputException(file + " can't be read: " + e, e);
    }
    StoredFormat.requireReadable(file, json.path("format").asInt(), RunReport.FORMAT);
    return json;
  }

  /** Reads only what a comparison needs, so a report that a script has trimmed is accepted too. */
  public static ScoredRun read(Path file) {
    JsonNode json = json(file);
    if (!json.path("examples").isArray()) {
      throw invalid(file, "it has no list of \"examples\"");
    }
    Map<String, RowCounts> rows = new LinkedHashMap<>();
    for (JsonNode example : json.path("examples")) {
      RowCounts row = row(file, example);
      if (rows.put(row.id(), row) != null) {
        throw invalid(file, "it has the row " + row.id() + " twice");
      }
    }
    return new ScoredRun(
        json.path("run").asText(file.toString()),
        json.path("dataset").asText(),
        json.path("judge").asText(),
        json.path("status").asText("finished").equals("finished"),
        List.copyOf(rows.values()));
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
