package dev.evalsync.ingest.langsmith;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.http.Network;
import dev.evalsync.ingest.hosted.HostedFixture;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SkipCause;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.hosted.LangSmithStandIn;
import dev.evalsync.testkit.hosted.StandIn;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LangSmithTest {
  private final LangSmithStandIn smith = new LangSmithStandIn();
  private final TraceReader traces =
      new TraceReader(
          new LangSmithAccount(
              URI.create(smith.server.url()),
              new Secret("KEY", LangSmithStandIn.KEY),
              Optional.empty(),
              Network.DIRECT));
  private final HostedFixture hosted =
      new HostedFixture(LangSmithAccount.VENDOR, smith.variables());

  @AfterEach
  void stop() {
    smith.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "/", "/api", "/api/v1", "/api/v1/"})
  void takesTheOlderVariablesAndAnyEndingOfTheUrl(String ending) {
    smith.addMany("research", 1);
    Map<String, String> variables =
        Map.of(
            "LANGCHAIN_ENDPOINT",
            smith.server.url() + ending,
            "LANGCHAIN_API_KEY",
            LangSmithStandIn.KEY,
            "LANGSMITH_WORKSPACE_ID",
            "w-1");

    assertThat(new HostedFixture(LangSmithAccount.VENDOR, variables).sync().written()).hasSize(1);
    assertThat(smith.server.requests())
        .allMatch(request -> request.uri().getPath().startsWith("/api/v1/"))
        .allMatch(request -> "w-1".equals(request.headers().getFirst("x-tenant-id")));
  }

  @Test
  void aListingShortOfTheCountIsRefused() {
    smith.addMany("research", 101);
    smith.interference = request -> smith.page(request) == 2 ? StandIn.ok(Json.array()) : null;

    assertThatThrownBy(hosted::read)
        .isInstanceOf(CannotFinishException.class)
        .hasMessageContaining("ended early, with 100 of 101 rows");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'question':'Q','k':4} | {'answer':'A','sources':[]}
          {'topic':'Q'} | {'summary':'A'}
          {'input':{'query':'Q'}} | {'output':{'type':'ai','content':[{'type':'text','text':'A'}]}}
          {'messages':[{'role':'system','content':'S'},{'role':'user','content':'Q'}]} | {'choices':[{'message':{'role':'assistant','content':'A'}}]}
          {'messages':[['user','Q']]} | {'messages':[{'type':'human','content':'Q'},{'type':'ai','content':'A'}]}
          {'messages':[[{'type':'constructor','id':['langchain','HumanMessage'],'kwargs':{'content':'Q'}}]]} | {'generations':[[{'text':'A'}]]}
          """)
  void findsTheQuestionAndTheAnswer(String inputs, String outputs) {
    String id =
        smith.addRun(inputs.replace('\'', '"'), outputs.replace('\'', '"')).get("id").asText();

    assertThat(traces.find(id)).contains(new TraceReader.Trace(id, "Q", "A"));
  }

  @Test
  void aSharedTraceIsReadThoughItsWorkspaceRefusesTheKey() {
    ObjectNode run = smith.addRun("{\"q\":\"Q\"}", "{\"a\":\"A\"}");
    String id = run.get("id").asText();
    String shared = "/public/" + LangSmithStandIn.PROJECT;
    smith.interference =
        request ->
            request.uri().getPath().matches("/api/v1" + shared + "/run(/" + id + ")?")
                ? StandIn.ok(run)
                : StandIn.error(403, "Forbidden");

    for (String end : List.of("/r", "/r/" + id)) {
      assertThat(traces.find("https://smith.example.com" + shared + end))
          .contains(new TraceReader.Trace(id, "Q", "A"));
    }
  }

  @Test
  void aQuotaThatLastsAnHourIsReportedAndNotWaitedFor() {
    smith.interference =
        request -> new LocalServer.Response(429, "{}", Map.of("Retry-After", "3600"));

    assertThatThrownBy(hosted::read)
        .isInstanceOf(CannotFinishException.class)
        .hasMessageContaining("quota is spent");
    assertThat(smith.server.requests()).hasSize(1);
  }

  @Test
  void takesOnlyIdsFromALink() {
    String id = smith.addRun("{\"q\":\"Q\"}", "{\"a\":\"A\"}").get("id").asText();
    try (LocalServer named = new LocalServer(request -> StandIn.error(404, "No"))) {
      String project = named.url() + "/o/org/projects/p/" + LangSmithStandIn.PROJECT;

      assertThat(traces.find(project + "/r/" + id + "?trace_id=" + LangSmithStandIn.PROJECT))
          .isPresent();
      assertThat(smith.server.requests()).singleElement().asString().contains("/api/v2/runs/" + id);
      smith.minimal = true;
      assertThat(traces.find(project + "?timeModel=x&peek=" + id)).isPresent();
      assertThat(traces.find(project)).isEmpty();
      assertThat(traces.find(LangSmithStandIn.PROJECT)).isEmpty();
      assertThat(named.requests()).isEmpty();
    }
  }

  @Test
  void exampleWithAnAttachmentOrNoInputsIsSkippedAndItsMetadataKept() {
    String attached = smith.add("research", "What is in the picture?", "A cat", "{}");
    String empty = smith.add("research", "Q", "A note", "{}");
    smith.item(attached).putObject("attachment_urls").putObject("attachment.photo");
    smith.item(empty).putObject("inputs");

    assertThat(hosted.read())
        .extracting(row -> row.unaskable().orElseThrow())
        .containsExactly(SkipCause.ATTACHMENT, SkipCause.NO_INPUT);
    assertThat(hosted.sync().written()).hasSize(2);
    assertThat(smith.item(attached).path("metadata").has(Example.UNSENT_FILES)).isFalse();
    assertThat(smith.item(attached).at("/metadata/expected_behavior").asText()).isEqualTo("A cat");
    assertThat(smith.item(attached).path("attachment_urls").has("attachment.photo")).isTrue();
  }
}
