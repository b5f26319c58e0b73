package dev.evalsync.bench;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.LocalServer;
import java.nio.file.Path;
import java.util.Arrays;

/** From the hook of a push that edits one row to that row's result. */
final class PushBenchmark implements Benchmark {
  private static final int ROWS = 10_000;
  private static final int PUSHES = 40;

  @Override
  public void run(Path scratch) {
    GitRepo repo = new GitRepo(scratch);
    repo.write("rows.jsonl", SyntheticRows.lines(0, ROWS)).push();
    try (LocalServer model = LocalServer.passingJudge();
        Launched process =
            Services.serve(
                scratch,
                model.asJudge()
                    + model.asTarget()
                    + "datasets: [{name: d, git: {url: remote.git, poll: 1h, webhook_secret_env:"
                    + " HOOK}}]")) {
      Api service = process.awaitReady();
      Services.untilFinished(service, "d", null);
      double[] seconds = new double[PUSHES];
      for (int n = 0; n < PUSHES; n++) {
        String before = Json.write(SyntheticRows.row(n * 199));
        String commit =
            repo.edit(
                    "rows.jsonl",
                    rows -> rows.replace(before, before.replace("Should give", "Must give")))
                .push();
        seconds[n] =
            Services.seconds(
                () -> {
                  Services.hook(service, "main");
                  Services.until(
                      10,
                      () -> {
                        JsonNode newest =
                            service.get("/api/v1/datasets/d/runs?limit=1").json().at("/runs/0");
                        return newest.at("/origin/revision").asText().equals(commit)
                            && newest.at("/results/passed").asInt() == 2;
                      });
                });
      }
      Arrays.sort(seconds);
      double p95 = seconds[(int) Math.ceil(0.95 * PUSHES) - 1];
      report(
          "Push of one edited row in 10,000, hook to verdict, 40 pushes",
          Services.text("%.2f s at p95; median %.2f s", p95, seconds[PUSHES / 2]),
          "");
    }
  }
}
