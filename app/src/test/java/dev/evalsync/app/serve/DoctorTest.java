package dev.evalsync.app.serve;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.testkit.slack.FakeSlack;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DoctorTest {
  private static final String KEY = "sk-sesame-123456";

  @TempDir Path folder;

  private Cli doctor(String config, Map<String, String> variables, Object... more) {
    TestFiles.write(
        folder.resolve("rows.jsonl"),
        "{\"id\":\"a\",\"input\":\"Where?\",\"notes\":\"In Gdansk\"}\n");
    TestFiles.write(folder.resolve("evalsync.yml"), config);
    return Cli.run(
        folder,
        variables,
        Stream.concat(Stream.of("doctor", "--format", "json"), Stream.of(more)).toArray());
  }

  private static Map<String, String> failures(Cli doctor) {
    return doctor
        .json()
        .path("checks")
        .valueStream()
        .filter(check -> !check.path("ok").asBoolean())
        .collect(
            Collectors.toMap(
                check -> check.path("name").asText(), check -> check.path("message").asText()));
  }

  @Test
  void soundSetupPassesAndIsLeftAsItWas() throws Exception {
    try (LocalServer target = new LocalServer(request -> LocalServer.completion("Gdansk"));
        LocalServer judge =
            new LocalServer(
                request ->
                    LocalServer.completion(
                        "{\"reason\":\"r\",\"score\":"
                            + (request.body().contains("Madrid") ? 0 : 1)
                            + "}"));
        FakeSlack slack = new FakeSlack()) {
      String config =
          "datasets: [{name: d, files: rows.jsonl}]\n"
              + target.asTarget()
              + judge.asJudge()
              + slack.config("app_token_env: APP");
      Cli doctor = doctor(config, FakeSlack.VARIABLES);

      assertThat(doctor.exit()).as(doctor.out()).isZero();
      assertThat(doctor.json().findValuesAsText("name"))
          .containsExactly("proxy", "source:d", "target", "judge", "slack", "kafka", "data-dir");
      assertThat(doctor.err()).contains("may cost money", "two answers to the judge");
      assertThat(target.bodies())
          .singleElement()
          .asString()
          .contains("Where?")
          .doesNotContain("Gdansk");
      assertThat(folder.resolve(".evalsync")).doesNotExist();

      assertThat(doctor(config, FakeSlack.VARIABLES, "--free").json().path("not_tried")).hasSize(2);
      assertThat(judge.requests()).hasSize(2);
    }
  }

  @Test
  void eachFaultGetsItsOwnLineWithoutASecret() throws Exception {
    try (LocalServer refusing =
            new LocalServer(
                request -> new LocalServer.Response(401, "{\"error\":\"Bad key " + KEY + "\"}"));
        LocalServer lenient = LocalServer.passingJudge();
        FakeSlack slack = new FakeSlack()) {
      slack.scopes = "chat:write";
      Map<String, String> variables = new HashMap<>(FakeSlack.VARIABLES);
      variables.putAll(Map.of("KEY", KEY, "HTTPS_PROXY", "ftp://me:" + KEY + "@127.0.0.1"));
      Cli doctor =
          doctor(
              "datasets: [{name: d, files: gone.jsonl}]\n"
                  + "target: {type: openai, model: m, api_key_env: KEY, base_url: '"
                  + refusing.url()
                  + "'}\n"
                  + lenient.asJudge()
                  + slack.config("app_token_env: APP"),
              variables,
              "--data-dir",
              "rows.jsonl/data",
              "--kafka",
              "nowhere");

      Map<String, String> failures = failures(doctor);
      assertThat(doctor.exit()).isEqualTo(1);
      assertThat(failures)
          .containsOnlyKeys("proxy", "source:d", "target", "judge", "slack", "kafka", "data-dir");
      assertThat(failures.get("target")).contains("KEY");
      assertThat(failures.get("judge")).contains("passed a wrong answer");
      assertThat(failures.get("slack")).contains("reactions:read");
      assertThat(doctor.out() + doctor.err()).doesNotContain(KEY);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          github | {"permissions":{"push":true}} | true
          github | {"permissions":{"push":false}} | false
          gitlab | {"permissions":{"project_access":{"access_level":20},"group_access":null}} | false
          gitlab | {"permissions":{"project_access":{"access_level":20},"group_access":{"access_level":40}}} | true
          """)
  void gitRightsAreReadAndNothingIsWritten(String kind, String reply, boolean mayWrite)
      throws Exception {
    GitRepo repository = new GitRepo(folder).write("rows.jsonl", TestFiles.notedRows(1));
    repository.push();
    try (LocalServer host = new LocalServer(request -> new LocalServer.Response(200, reply))) {
      Cli doctor =
          doctor(
              "target: {type: echo}\ndatasets: [{name: d, git: {url: '%s', host: %s, api_url: '%s', repository: acme/evals, token_env: KEY, commit_status: true, write_back: true}}]"
                  .formatted(repository.remote(), kind, host.url()),
              Map.of("KEY", KEY));

      assertThat(doctor.json().findValuesAsText("name")).contains("source:d", "push:d", "host:d");
      assertThat(failures(doctor).keySet()).isEqualTo(mayWrite ? Set.of() : Set.of("host:d"));
      assertThat(host.requests()).extracting(LocalServer.Request::method).containsExactly("GET");
    }
  }

  @Test
  void promptThatIsOnlyInTheRepositoryIsReadFromThere() throws Exception {
    GitRepo repository =
        new GitRepo(folder)
            .write("rows.jsonl", TestFiles.notedRows(1))
            .write("system.txt", "Be brief.");
    repository.push();
    try (LocalServer target = new LocalServer(request -> LocalServer.completion("Gdansk"))) {
      String config =
          "target: {type: openai, model: m, base_url: '%s', system_file: system.txt}\ndatasets: [{name: d, git: {url: '%s', path: rows.jsonl}}]"
              .formatted(target.url(), repository.remote());

      assertThat(failures(doctor(config, Map.of()))).isEmpty();
      assertThat(target.bodies()).singleElement().asString().contains("Be brief.");
      assertThat(failures(doctor(config.replace("system.txt", "gone.txt"), Map.of())).get("target"))
          .contains("gone.txt", "no such file");
    }
  }
}
