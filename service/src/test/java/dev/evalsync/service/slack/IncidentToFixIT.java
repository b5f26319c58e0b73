package dev.evalsync.service.slack;

import static dev.evalsync.testkit.slack.Payloads.id;
import static dev.evalsync.testkit.slack.Payloads.mention;
import static dev.evalsync.testkit.slack.Payloads.reaction;
import static dev.evalsync.testkit.slack.Payloads.send;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.git.FakeHost;
import dev.evalsync.testkit.slack.Agent;
import dev.evalsync.testkit.slack.FakeSlack;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Slack together with git, an LLM judge and LangSmith. */
class IncidentToFixIT {
  private static final String QUESTION = "Does Acme build in Canada?";
  private static final String NOTE = "They have two plants in Ontario";
  private static final String RIGHT = "Yes, near Toronto.";
  private static final String RUN = "0b1c2d3e-1111-2222-3333-444455556666";

  @TempDir Path folder;

  private static LocalServer.Response verdict(LocalServer.Request request) {
    return LocalServer.completion(
        "{\"reason\":\"<!here> compared\",\"score\":"
            + (request.body().contains(RIGHT) ? 1 : 0)
            + "}");
  }

  @Test
  void fromTheReactionToTheRowTheBranchTheMergeAndTheFixedReply() throws Exception {
    GitRepo repo = new GitRepo(folder);
    repo.write("evals/a.jsonl", "{\"id\":\"a\",\"input\":\"q\",\"notes\":\"Ontario\"}\n")
        .write("prompts/system.txt", "Be brief")
        .push();
    try (FakeSlack slack = new FakeSlack();
        FakeHost host = new FakeHost();
        Agent agent = new Agent();
        LocalServer judge = new LocalServer(IncidentToFixIT::verdict);
        TestService service =
            TestService.start(
                folder,
                judge.asJudge()
                    + agent.config()
                    + slack.config("signing_secret_env: SIGNING")
                    + """
                    datasets:
                      - name: d
                        git: {url: "%s", path: evals, poll: 200ms, rerun_on: prompts/, write_back: true,
                              host: github, api_url: "%s", repository: acme/evals, token_env: TOKEN}
                    """
                        .formatted(repo.remote(), host.url()),
                variables(Map.of("TOKEN", FakeHost.TOKEN)))) {
      service.awaitRuns("d", 1);
      String thread = slack.incident(QUESTION, "No, only in Texas.", NOTE);
      send(service, reaction(thread));
      assertThat(slack.awaitReply(thread, 1))
          .contains("would have caught the bug", "&lt;!here&gt; compared");
      assertThat(judge.bodies())
          .filteredOn(body -> body.contains("only in Texas"))
          .singleElement()
          .asString()
          .contains(NOTE);
      assertThat(service.awaitRuns("d", 2).at("/results/failed").asInt()).isEqualTo(2);
      JsonNode born = service.row("d", id(thread)).json();

      Api.eventually(
          () ->
              assertThat(host.proposals())
                  .singleElement()
                  .asString()
                  .contains(id(thread), "evalsync/d"));
      repo.git("pull", "-q", "--no-rebase", "--no-ff", "--no-edit", "origin", "evalsync/d");
      repo.push();
      assertThat(repo.git("grep", "-h", id(thread))).contains(FakeSlack.permalink(thread));
      service.awaitRuns("d", 3);
      assertThat(
              service
                  .get(Api.rowPath("d", id(thread)) + "/history")
                  .json()
                  .findValuesAsText("source"))
          .containsExactly("slack", "git");
      assertThat(service.row("d", id(thread)).json()).isEqualTo(born);

      agent.answer(QUESTION, RIGHT);
      repo.write("prompts/system.txt", "Look up the plants").push();
      String run = service.awaitRuns("d", 4).get("run").asText();
      assertThat(slack.awaitReply(thread, 2)).contains("Fixed", "/runs/" + run);

      send(service, mention(slack, thread, "expected: It names Quebec"));
      assertThat(slack.awaitReply(thread, 3)).contains("the git source holds");
      assertThat(service.dataset("d").get("problems")).isEmpty();
    }
  }

  @Test
  void traceGivesTheQuestionAndNeitherItsOutageNorTheJudgesHoldsUpARow() throws Exception {
    try (FakeSlack slack = new FakeSlack();
        LocalServer judge = new LocalServer(request -> new LocalServer.Response(401, "{}"));
        LocalServer langSmith =
            new LocalServer(
                request ->
                    request.uri().getPath().equals("/api/v1/runs/" + RUN)
                        ? new LocalServer.Response(
                            200,
                            "{\"id\":\""
                                + RUN
                                + "\",\"inputs\":{\"question\":\"Is ada@example.com a"
                                + " customer?\"},\"outputs\":{\"answer\":\"No.\"}}")
                        : new LocalServer.Response(403, "{}"));
        TestService service =
            TestService.start(
                folder,
                judge.asJudge() + slack.config("signing_secret_env: SIGNING"),
                variables(
                    Map.of("LANGSMITH_API_KEY", "key", "LANGSMITH_ENDPOINT", langSmith.url())))) {
      String link = langSmith.url() + "/o/1/r/" + RUN;
      String thread =
          slack.say(null, "U2", "The agent got this wrong, she signed in 2024 <" + link + ">");
      send(service, reaction(thread));
      assertThat(slack.awaitReply(thread, 1)).contains("Is [EMAIL] a customer?", "unproven");
      service.awaitRows("d", 1);
      JsonNode row = service.row("d", id(thread)).json();
      assertThat(row.at("/outputs/notes").asText())
          .isEqualTo("The agent got this wrong, she signed in 2024");
      assertThat(row.at("/metadata/original_run").asText()).isEqualTo(RUN);
      assertThat(row.at("/metadata/bad_answer").asText()).isEqualTo("No.");

      judge.answerWith(IncidentToFixIT::verdict);
      send(service, mention(slack, thread, "try again"));
      assertThat(slack.awaitReply(thread, 2)).contains("would have caught the bug");

      String refused = slack.say(null, "U2", "question: Who?\nrun: " + RUN.replace('1', '7'));
      send(service, reaction(refused));
      assertThat(slack.awaitReply(refused, 1)).contains("Filed", "I don't know the bad answer");
    }
  }

  private static Map<String, String> variables(Map<String, String> more) {
    Map<String, String> all = new HashMap<>(FakeSlack.VARIABLES);
    all.putAll(more);
    return all;
  }
}
