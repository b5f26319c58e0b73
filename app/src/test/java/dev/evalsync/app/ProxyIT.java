package dev.evalsync.app;

import static dev.evalsync.testkit.slack.Payloads.reaction;
import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Cli;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.LocalProxy;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.testkit.git.HttpsGitServer;
import dev.evalsync.testkit.hosted.StandIn;
import dev.evalsync.testkit.slack.FakeSlack;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each outside system, reached through a proxy with a password and a private authority. */
class ProxyIT {
  private static final String ROW = "{\"id\":\"a\",\"input\":\"Where?\",\"expected\":\"Paris\"}";

  @TempDir Path folder;
  private LocalProxy proxy;

  @BeforeEach
  void start() throws Exception {
    proxy = new LocalProxy(folder);
  }

  @AfterEach
  void stop() throws IOException {
    proxy.close();
  }

  @Test
  void modelsAndABadVariable() {
    try (LocalServer model = LocalServer.passingJudge()) {
      TestFiles.write(folder.resolve("rows.jsonl"), ROW);
      TestFiles.write(
          folder.resolve("evalsync.yml"),
          (model.asJudge() + model.asTarget()).replace(model.url(), proxy.publish(model.url())));

      Cli run = Cli.run(folder, proxy.variables(Map.of()), "run", "rows.jsonl");
      Cli bad =
          Cli.run(folder, Map.of("HTTPS_PROXY", "ftp://me:hush@proxy.test"), "run", "rows.jsonl");

      assertThat(run.exit()).as(run.err()).isZero();
      assertThat(bad.exit()).isEqualTo(2);
      assertThat(bad.err()).contains("HTTPS_PROXY").doesNotContain("hush");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"langsmith", "langfuse"})
  void hostedDatasets(String vendor) throws Exception {
    try (StandIn hosted = StandIn.of(vendor)) {
      hosted.add("rows", "Where?", "Ontario", "{}");
      TestFiles.write(
          folder.resolve("evalsync.yml"),
          "datasets: [{name: d, %s: {dataset: rows, base_url: '%s'}}]"
              .formatted(vendor, proxy.publish(hosted.server.url())));

      Cli export = Cli.run(folder, proxy.variables(hosted.variables()), "export", "d");

      assertThat(export.out()).as(export.err()).contains("Ontario");
    }
  }

  @Test
  void gitAndItsHostAndSocketModeAndRunOnAServer() throws Exception {
    new GitRepo(folder).write("a.jsonl", ROW).push();
    try (HttpsGitServer git = new HttpsGitServer(folder);
        LocalServer host = new LocalServer(request -> new LocalServer.Response(201, "{}"));
        FakeSlack slack = new FakeSlack()) {
      slack.publicUrl = proxy::publish;
      String config =
          """
          target: {type: command, command: [echo, Paris]}
          datasets:
          - {name: d}
          - name: g
            git: {url: '%s/remote.git', token_env: GIT, commit_status: true, host: github, api_url: '%s', repository: a/b}
          """
              .formatted(proxy.publish(git.url()), proxy.publish(host.url()));
      Map<String, String> variables = proxy.variables(FakeSlack.VARIABLES);
      variables.put("GIT", HttpsGitServer.TOKEN);
      variables.put("EVALSYNC_TOKEN", "open-sesame");

      try (TestService service =
          TestService.start(folder, config + slack.config("app_token_env: APP"), variables)) {
        Api.eventually(() -> assertThat(host.bodies()).anyMatch(body -> body.contains("success")));

        String thread = slack.incident("Where?", "In Texas.", "this should be a yes");
        slack.deliver("events_api", reaction(thread));
        slack.awaitReply(thread, 1);

        Cli run =
            Cli.run(
                folder,
                variables,
                "run",
                "g",
                "--server",
                proxy.publish(service.address().toString()));
        assertThat(run.exit()).as(run.err()).isZero();
      }
    }
  }
}
