package dev.evalsync.app.runs;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.formats.yaml.Yaml;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.testkit.git.FakeHost;
import java.io.ByteArrayOutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The CI command and scripts, on a real repository, with the variables that the hosts' runners set.
 */
class CiTest {
  private static final Path SCRIPTS = TestFiles.ROOT.resolve("deploy/ci");

  @TempDir Path folder;
  private final FakeHost host = new FakeHost();
  private GitRepo repo;

  @BeforeEach
  void commitAnAgent() {
    repo = new GitRepo(folder);
    new Project(repo.file(""))
        .rows(12)
        .config(
            """
            grader: exact_match
            target: {type: command, command: [cat, answer.txt]}
            datasets: [{name: d, git: {url: ../remote.git, path: rows.jsonl}}]
            """);
    repo.write("answer.txt", "Paris").write(".gitignore", ".evalsync/\n").push();
  }

  @AfterEach
  void stop() {
    host.close();
  }

  private Cli job(boolean github, int request, String token, Object... options) {
    TestFiles.write(
        folder.resolve("event.json"),
        request == 0 ? "{}" : "{\"pull_request\":{\"number\":" + request + "}}");
    Map<String, String> variables =
        github
            ? Map.of(
                "GITHUB_ACTIONS",
                "true",
                "GITHUB_REF",
                "refs/heads/main",
                "GITHUB_EVENT_PATH",
                folder + "/event.json",
                "GITHUB_STEP_SUMMARY",
                folder + "/summary.md",
                "GITHUB_OUTPUT",
                folder + "/outputs",
                "GITHUB_API_URL",
                host.url(),
                "GITHUB_REPOSITORY",
                "acme/evals",
                "GITHUB_TOKEN",
                token)
            : Map.of(
                "CI_DEFAULT_BRANCH",
                "main",
                request == 0 ? "CI_COMMIT_BRANCH" : "CI_MERGE_REQUEST_IID",
                request == 0 ? "main" : "" + request,
                "CI_API_V4_URL",
                host.url(),
                "CI_MERGE_REQUEST_PROJECT_PATH",
                "acme/evals",
                "GITLAB_TOKEN",
                token);
    return Cli.run(
        repo.file(""),
        variables,
        Stream.concat(Stream.of("ci", "--max-regressions", 0), Stream.of(options)).toArray());
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void requestIsComparedWithTheLastGoodRunOfMainInOneComment(boolean github) {
    int request = host.open("acme/evals", "topic");
    assertThat(job(github, request, FakeHost.TOKEN).exit()).isZero();
    assertThat(host.comments(request))
        .singleElement()
        .asString()
        .contains("There is no baseline yet");
    assertThat(repo.file(".evalsync/ci/baselines")).isEmptyDirectory();
    assertThat(repo.file(".evalsync/ci/.gitignore")).hasContent("*");
    assertThat(job(github, 0, "").exit()).isZero();

    repo.write("answer.txt", "Lyon, @ada");
    assertThat(job(github, 0, "").exit()).isEqualTo(1);
    assertThat(job(github, request, FakeHost.TOKEN).exit()).isEqualTo(1);
    assertThat(host.comments(request))
        .singleElement()
        .asString()
        .contains("12 rows broke since the baseline", "q11")
        .doesNotContain("@ada", "no baseline");
    assertThat(repo.file(".evalsync/ci/junit.xml")).content().contains("<failure", "regressions");

    assertThat(job(github, request, FakeHost.TOKEN, "--new-baseline").exit()).isEqualTo(2);
    assertThat(job(github, 0, "", "--new-baseline").exit()).isZero();
    assertThat(job(github, request, FakeHost.TOKEN).exit()).isZero();

    repo.edit("rows.jsonl", rows -> rows + "{\n");
    assertThat(job(github, request, FakeHost.TOKEN).exit()).isEqualTo(2);
    assertThat(host.comments(request))
        .singleElement()
        .asString()
        .contains("was not run", "rows.jsonl:13");
  }

  @Test
  void jobThatMayNotCommentSaysSoInItsSummary() {
    assertThat(job(true, host.open("fork/evals", "topic"), "read-only-1").exit()).isZero();
    assertThat(folder.resolve("summary.md"))
        .content()
        .contains("All 12 rows passed", "comment was not written")
        .doesNotContain("read-only-1");
    job(true, 0, "");
    assertThat(folder.resolve("outputs"))
        .hasContent("baseline-changed=false\nbaseline-changed=true");
  }

  @Test
  void actionPassesItsInputsAsArguments() throws Exception {
    String step =
        Yaml.parse("action.yml", TestFiles.read(TestFiles.ROOT.resolve("action.yml")))
            .at("/runs/steps")
            .valueStream()
            .filter(each -> each.path("id").asText().equals("run"))
            .findFirst()
            .orElseThrow()
            .path("run")
            .asText();
    assertThat(
            sh(
                Map.of(
                    "RUNNER_TEMP",
                    folder.toString(),
                    "DATASET",
                    "my rows.jsonl",
                    "MAX_REGRESSIONS",
                    "0"),
                "-c",
                "evalsync() { printf '%s\\n' \"$@\" > arguments; }\n" + step))
        .isZero();
    Files.copy(repo.file("rows.jsonl"), repo.file("my rows.jsonl"));
    assertThat(
            Cli.run(repo.file(""), Files.readAllLines(folder.resolve("arguments")).toArray()).out())
        .contains("All 12 rows passed", "max_regressions was not checked");
    assertThat(folder.resolve("evalsync-ci/junit.xml")).exists();
  }

  @Test
  void buildIsRepeatedOnlyWhenTheSourcesChange() throws Exception {
    for (String file :
        List.of(
            "pom.xml",
            "app/pom.xml",
            "app/src/main/bin/evalsync",
            "app/target/evalsync.jar",
            "app/target/lib/a.jar")) {
      TestFiles.write(folder.resolve("tool/" + file), file);
    }
    TestFiles.write(folder.resolve("tool/evalsync"), "echo built >> builds");
    TestFiles.write(
        folder.resolve("tool/deploy/ci/install"), TestFiles.read(SCRIPTS.resolve("install")));
    for (String source : List.of("one", "one", "two")) {
      TestFiles.write(folder.resolve("tool/app/src/main/A.java"), source);
      assertThat(sh(Map.of(), "tool/deploy/ci/install", "home")).isZero();
    }
    assertThat(folder.resolve("builds")).hasContent("built\nbuilt");
    assertThat(folder.resolve("home/bin/evalsync")).isExecutable();
    assertThat(folder.resolve("home/lib/a.jar")).exists();
  }

  @ParameterizedTest
  @CsvSource({"200, 0", "404, 0", "403, 3"})
  void gitLabsBaselineIsFetchedOrKnownToBeMissing(int status, int exit) throws Exception {
    String baseline = ".evalsync/ci/baselines/d.json";
    ByteArrayOutputStream archive = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(archive)) {
      zip.putNextEntry(new ZipEntry(baseline));
    }
    HttpServer gitlab =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    gitlab.createContext(
        "/projects/7/jobs/artifacts/main/download",
        exchange -> {
          try (exchange) {
            exchange.sendResponseHeaders(
                exchange.getRequestURI().getQuery().equals("job=evals&job_token=t") ? status : 401,
                archive.size());
            archive.writeTo(exchange.getResponseBody());
          }
        });
    gitlab.start();
    try {
      assertThat(
              sh(
                  Map.of(
                      "CI_API_V4_URL",
                      "http://127.0.0.1:" + gitlab.getAddress().getPort(),
                      "no_proxy",
                      "127.0.0.1",
                      "CI_PROJECT_ID",
                      "7",
                      "CI_DEFAULT_BRANCH",
                      "main",
                      "CI_JOB_NAME",
                      "evals",
                      "CI_JOB_TOKEN",
                      "t"),
                  SCRIPTS.resolve("gitlab-baseline").toString()))
          .isEqualTo(exit);
    } finally {
      gitlab.stop(0);
    }
    assertThat(Files.exists(folder.resolve(baseline))).isEqualTo(status == 200);
  }

  private int sh(Map<String, String> variables, String... arguments) throws Exception {
    ProcessBuilder shell =
        new ProcessBuilder(Stream.concat(Stream.of("sh"), Stream.of(arguments)).toList())
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("log").toFile());
    shell.environment().putAll(variables);
    return shell.start().waitFor();
  }
}
