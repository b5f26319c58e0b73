package dev.evalsync.bench;

import dev.evalsync.schemas.json.Json;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.git.FakeHost;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * From the hook of a push to its commit's status: on a branch, and on the watched one beside 50
 * branches.
 */
final class PreviewBenchmark implements Benchmark {
  private static final int ROWS = Integer.getInteger("rows", 10_000);
  private static final int PUSHES = Integer.getInteger("pushes", 40);
  private static final int BRANCHES = Integer.getInteger("branches", 50);

  private final FakeHost host = new FakeHost();
  private GitRepo repo;
  private Api service;
  private int edits;

  @Override
  public void run(Path scratch) {
    repo = new GitRepo(scratch);
    repo.write("rows.jsonl", SyntheticRows.lines(0, ROWS)).push();
    try (host;
        LocalServer model = LocalServer.passingJudge();
        Launched process =
            Services.serve(
                scratch,
                model.asJudge()
                    + model.asTarget()
                    + """
                    datasets:
                      - name: d
                        git: {url: remote.git, webhook_secret_env: HOOK, previews: ["*"], host: github, api_url: "%s",
                              repository: acme/evals, token_env: TOKEN}
                    """
                        .formatted(host.url()))) {
      service = process.awaitReady();
      Services.untilFinished(service, "d", null);
      // The first pushes warm the service up, which would flatter the later ones.
      timed(PUSHES / 2, "main");
      double[] alone = timed(PUSHES, "main");
      String main = repo.git("rev-parse", "HEAD");
      double[] branches = new double[BRANCHES];
      for (int n = 0; n < BRANCHES; n++) {
        host.open("acme/evals", "topic-" + n);
        branches[n] = timed(1, "topic-" + n)[0];
        repo.git("reset", "-q", "--hard", main);
      }
      Arrays.sort(branches);
      double p95 = branches[(int) Math.ceil(0.95 * BRANCHES) - 1];
      report(
          Services.text(
              "Preview of one edited row in %,d, hook to status, %d pushes", ROWS, BRANCHES),
          Services.text("%.2f s at p95; median %.2f s", p95, branches[BRANCHES / 2]),
          "");
      double beside = timed(PUSHES, "main")[PUSHES / 2];
      report(
          Services.text(
              "Push to the watched branch beside %d open branches, hook to status", BRANCHES),
          Services.text("median %.2f s", beside),
          Services.text("%.2f s with none", alone[PUSHES / 2]));
    }
  }

  /** The sorted seconds of so many pushes, each of which edits one row. */
  private double[] timed(int pushes, String branch) {
    double[] seconds = new double[pushes];
    for (int n = 0; n < pushes; n++) {
      String before = Json.write(SyntheticRows.row(edits++));
      String commit =
          repo.edit(
                  "rows.jsonl",
                  rows -> rows.replace(before, before.replace("Should give", "Must give")))
              .pushTo(branch);
      seconds[n] =
          Services.seconds(
              () -> {
                Services.hook(service, branch);
                Services.until(10, () -> host.status(commit).startsWith("success"));
              });
    }
    Arrays.sort(seconds);
    return seconds;
  }
}
