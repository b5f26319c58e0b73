package dev.evalsync.app.runs;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.io.UnicodeFile;
import dev.evalsync.judge.stats.Reports;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.Records;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Facets;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.Verdict;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads the output of {@code run --format json}. */
final class ReportFile {
  private ReportFile() {}

  /** All of a report that {@code run} saved itself. */
  static RunReport whole(Path file) {
    JsonNode json = json(file);
    try {
      return Records.parse(Json.write(json).getBytes(UTF_8), RunReport.class);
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
    int format = json.path("format").asInt();
    if (format > RunReport.FORMAT) {
      throw new InvalidInputException(
          file
              + " has format "
              + format
              + ", and this evalsync reads up to "
              + RunReport.FORMAT
              + ". Upgrade it.");
    }
    return json;
  }

  /** Only what a comparison needs, so that a report which a script has trimmed will do. */
  static RunReport read(Path file) {
    JsonNode json = json(file);
    if (!json.path("examples").isArray()) {
      throw invalid(file, "it has no list of \"examples\"");
    }
    Map<String, RowResults> rows = new LinkedHashMap<>();
    for (JsonNode example : json.path("examples")) {
      RowResults row = row(file, example, json.path("judge").asText());
      if (rows.put(row.id(), row) != null) {
        throw invalid(file, "it has the row " + row.id() + " twice");
      }
    }
    Run run =
        new Run(
            json.path("run").asText(file.toString()),
            json.path("dataset").asText(),
            Run.Scope.FULL,
            new Origin(Source.FILES, null, null, Instant.EPOCH),
            rows.size(),
            json.path("repetitions").asInt());
    boolean finished = json.path("status").asText("finished").equals("finished");
    return Reports.of(
        run,
        List.copyOf(rows.values()),
        finished ? Optional.of(new Verdict(Counts.NONE, List.of())) : Optional.empty());
  }

  private static RowResults row(Path file, JsonNode example, String judge) {
    String id = Json.text(example.path("id"));
    List<Result> results = new ArrayList<>();
    for (JsonNode result : example.path("results")) {
      Outcome outcome =
          Stream.of(Outcome.values())
              .filter(known -> known.label().equals(result.path("outcome").asText()))
              .findFirst()
              .orElseThrow(
                  () -> invalid(file, "a result of row " + id + " has no known \"outcome\""));
      results.add(new Result(outcome, null, "", null, judge, null));
    }
    if (id.isEmpty() || results.isEmpty()) {
      throw invalid(file, "one of its examples lacks \"id\" or \"results\"");
    }
    return new RowResults(
        id,
        example.path("fingerprint").asText(),
        new Facets(List.of(), List.of(), null, null, false),
        results,
        null);
  }

  private static InvalidInputException invalid(Path file, String why) {
    return new InvalidInputException(
        file + " is not a run's report: " + why + ". Save one with run --format json.");
  }
}
