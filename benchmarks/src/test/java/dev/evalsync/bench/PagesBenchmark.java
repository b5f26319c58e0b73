package dev.evalsync.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.schemas.json.Json;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Every kind of page, on a large dataset with two full runs and a baseline. */
final class PagesBenchmark implements Benchmark {
  private static final int ROWS = Integer.getInteger("rows", 100_000);
  private static final int LOADS = 10;

  @Override
  public void run(Path scratch) {
    TestFiles.write(scratch.resolve("rows.jsonl"), SyntheticRows.lines(0, ROWS));
    writeAnswers(scratch, 10);
    try (Launched process =
        Services.serve(
            scratch,
            "datasets: [{name: d, files: rows.jsonl, target: {type: recorded, file:"
                + " answers.jsonl}}]")) {
      Api service = process.awaitReady();
      Services.untilFinished(service, "d", null);
      String first = service.dataset("d").get("latest_run").asText();
      service.post("/api/v1/runs/" + first + "/baseline", "");
      writeAnswers(scratch, 11);
      String second = Services.run(service, "d");

      Map<String, String> pages = new LinkedHashMap<>();
      pages.put("overview", "/");
      pages.put("dataset", "/datasets/d");
      pages.put("filter with no match", "/datasets/d?outcome=errored&tag=fleet");
      pages.put("search", "/datasets/d?q=company+99999+report");
      pages.put(
          "search with many matches, a later page",
          "/datasets/d?q=revenue&after=" + SyntheticRows.id(ROWS / 2));
      pages.put("figures of a tag", "/datasets/d?tag=fleet");
      pages.put("edit", "/datasets/d/edit?id=" + SyntheticRows.id(ROWS * 7 / 9));
      pages.put("review", "/runs/" + second + "/review");
      pages.put("row", "/datasets/d/row?id=" + SyntheticRows.id(ROWS * 7 / 9));
      pages.put("run", "/runs/" + second);
      pages.put("comparison", "/compare?a=" + first + "&b=" + second);
      pages.forEach(
          (name, path) -> {
            double[] millis =
                IntStream.range(0, LOADS)
                    .mapToDouble(
                        n -> {
                          // A change before each load, so that no page comes from the last one's
                          // figures.
                          service.put("d", "{\"id\":\"z\",\"input\":\"" + name + n + "\"}");
                          Services.until(20, () -> service.row("d", "z").body().contains(name + n));
                          return 1000
                              * Services.seconds(
                                  () -> assertThat(service.get(path).status()).isEqualTo(200));
                        })
                    .toArray();
            double firstLoad = millis[0];
            Arrays.sort(millis);
            report(
                Services.text("Page at %,d rows: %s", ROWS, name),
                Services.text(
                    "%.0f ms, median of 10; first load %.0f ms", millis[LOADS / 2], firstLoad),
                "");
          });
    }
  }

  /** Answers that repeat the note, but for one in {@code wrongEvery}. */
  private static void writeAnswers(Path scratch, int wrongEvery) {
    TestFiles.write(
        scratch.resolve("answers.jsonl"),
        IntStream.range(0, ROWS)
            .mapToObj(
                n ->
                    Json.write(
                            Json.object()
                                .put("id", SyntheticRows.id(n))
                                .put(
                                    "answer",
                                    n % wrongEvery == 0
                                        ? "No idea."
                                        : SyntheticRows.row(n).at("/outputs/notes").asText()))
                        + "\n")
            .collect(Collectors.joining()));
  }
}
