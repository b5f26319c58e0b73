package dev.evalsync.bench;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.testkit.git.FakeHost;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The packaged service with its own JVM settings, and the measuring of it. */
final class Services {
  private Services() {}

  static Launched serve(Path folder, String config, Object... more) {
    TestFiles.write(folder.resolve("evalsync.yml"), config);
    return Launched.start(
        folder,
        Map.of(
            "HOOK",
            "s",
            "TOKEN",
            FakeHost.TOKEN,
            "EVALSYNC_JAVA_OPTS",
            System.getenv().getOrDefault("EVALSYNC_JAVA_OPTS", "")),
        Stream.concat(Stream.of("serve", "--port", 0), Stream.of(more)).toArray());
  }

  /** Tells the dataset {@code d} of a push, as GitHub does. */
  static void hook(Api service, String branch) {
    String body = "{\"ref\":\"refs/heads/" + branch + "\"}";
    service.post(
        "/hooks/git/d",
        body,
        "X-GitHub-Event",
        "push",
        "X-Hub-Signature-256",
        "sha256=" + GitRepo.hmac("s", body));
  }

  /** Posts rows a thousand at a time. */
  static void post(Api service, String dataset, int rows) {
    for (int from = 0; from < rows; from += 1_000) {
      service.put(dataset, SyntheticRows.lines(from, Math.min(rows, from + 1_000)));
    }
  }

  static void until(int everyMillis, Callable<Boolean> done) {
    await()
        .atMost(Duration.ofMinutes(15))
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(everyMillis))
        .until(done);
  }

  /** Waits for a run without asking for its report, which is large. */
  static void untilFinished(Api service, String dataset, String run) {
    until(
        100,
        () -> {
          JsonNode newest =
              service.get("/api/v1/datasets/" + dataset + "/runs?limit=1").json().at("/runs/0");
          return newest.path("status").asText().equals("finished")
              && (run == null || newest.path("run").asText().equals(run));
        });
  }

  static String run(Api service, String dataset) {
    String run =
        service.post("/api/v1/datasets/" + dataset + "/runs", "").json().get("run").asText();
    untilFinished(service, dataset, run);
    return run;
  }

  static double seconds(Runnable work) {
    long start = System.nanoTime();
    work.run();
    return (System.nanoTime() - start) / 1e9;
  }

  /** The most resident memory that the process has had. Linux only. */
  static long peakMegabytes(long pid) {
    Matcher peak =
        Pattern.compile("VmHWM:\\s*(\\d+)")
            .matcher(TestFiles.read(Path.of("/proc/" + pid + "/status")));
    return peak.find() ? Long.parseLong(peak.group(1)) / 1024 : 0;
  }

  static String text(String format, Object... values) {
    return String.format(Locale.ROOT, format, values);
  }
}
