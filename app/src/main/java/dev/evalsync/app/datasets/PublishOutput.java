package dev.evalsync.app.datasets;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.ingest.hosted.HostedPublisher;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What {@code sync --publish} did, or would do. */
record PublishOutput(String destination, HostedPublisher.Report report, boolean dryRun) {
  private static final List<HostedPublisher.Result> CHANGES =
      List.of(
          HostedPublisher.Result.CREATED,
          HostedPublisher.Result.UPDATED,
          HostedPublisher.Result.REMOVED);

  void print(PrintWriter out) {
    if (dryRun) {
      for (HostedPublisher.Result result : CHANGES) {
        report
            .of(result)
            .forEach(id -> out.println(Texts.oneLine("Would be " + label(result) + ": " + id)));
      }
    }
    String counts =
        Stream.of(HostedPublisher.Result.values())
            .map(
                result ->
                    String.format(Locale.ROOT, "%,d %s", report.of(result).size(), label(result)))
            .collect(Collectors.joining(", "));
    out.println(
        Texts.oneLine(
            (dryRun ? "Would publish to " : "Published to ") + destination + ": " + counts + "."));
    report
        .left()
        .forEach((id, why) -> out.println(Texts.oneLine("Not published: " + id + ": " + why)));
  }

  ObjectNode toJson() {
    ObjectNode json = Json.object().put("destination", destination);
    Stream.of(HostedPublisher.Result.values())
        .forEach(result -> json.put(label(result), report.of(result).size()));
    report.left().forEach(json.putObject("not_published")::put);
    return json;
  }

  private static String label(HostedPublisher.Result result) {
    return result.name().toLowerCase(Locale.ROOT);
  }
}
