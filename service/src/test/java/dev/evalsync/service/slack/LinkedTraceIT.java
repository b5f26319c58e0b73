package dev.evalsync.service.slack;

import static dev.evalsync.testkit.slack.Payloads.id;
import static dev.evalsync.testkit.slack.Payloads.mention;
import static dev.evalsync.testkit.slack.Payloads.reaction;
import static dev.evalsync.testkit.slack.Payloads.send;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.slack.FakeSlack;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A Slack thread that links to a LangSmith trace. */
class LinkedTraceIT {
  private static final String RUN = "0b1c2d3e-1111-2222-3333-444455556666";

  @TempDir Path folder;

  private static LocalServer.Response verdict(LocalServer.Request request) {
    return LocalServer.completion("{\"reason\":\"Compared\",\"score\":0}");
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

      judge.answerWith(LinkedTraceIT::verdict);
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
