package dev.evalsync.ingest.slack.intake;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.slack.api.bolt.App;
import com.slack.api.bolt.request.RequestHeaders;
import com.slack.api.bolt.request.builtin.EventRequest;
import com.slack.api.bolt.request.builtin.ViewSubmissionRequest;
import dev.evalsync.http.Network;
import dev.evalsync.ingest.reply.DashboardLinks;
import dev.evalsync.ingest.slack.replies.Place;
import dev.evalsync.ingest.slack.replies.ThreadStore;
import dev.evalsync.ingest.slack.transport.SlackApi;
import dev.evalsync.ingest.slack.transport.SlackSettings;
import dev.evalsync.ingest.slack.transport.TimeLimitedCalls;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.rows.FailureModes;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.Sender;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RequestHandlersTest {
  @Test
  void nothingIsAcknowledgedThatKafkaDoesNotHave() throws Exception {
    try (ServerSocket silent = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      String address = "127.0.0.1:" + silent.getLocalPort();
      URI url = URI.create("http://" + address);
      Cluster cluster = new Cluster(address, "t.", "test", Map.of("request.timeout.ms", "200"));
      SlackSettings settings =
          new SlackSettings(
              "d",
              url,
              Network.DIRECT,
              new Secret("BOT", "xoxb-test"),
              Optional.empty(),
              Optional.empty(),
              "bug",
              Set.of(),
              Optional.empty());
      IntakeDependencies dependencies =
          new IntakeDependencies(
              row -> row,
              note -> List.of(),
              FailureModes.BUILT_IN,
              (row, answer) -> {
                throw new AssertionError();
              },
              trace -> Optional.empty());
      try (Sender sender = cluster.sender();
          ThreadStore threads = new ThreadStore(cluster, "d", sender);
          TimeLimitedCalls calls = new TimeLimitedCalls();
          SlackApi api = new SlackApi(settings, calls)) {
        App app =
            new RequestHandlers(
                    new IntakeContext(
                        settings, api, threads, calls, dependencies, Clock.systemUTC()),
                    new DatasetOverview(cluster, "d", new DashboardLinks(() -> url)))
                .app();
        RequestHeaders headers = new RequestHeaders(Map.of());
        String event =
            """
            {"type":"event_callback","event":{"type":"reaction_added","reaction":"bug","item":{"channel":"C1","ts":"1.0"}}}\
            """;
        assertThatThrownBy(() -> app.run(new EventRequest(event, headers)))
            .isInstanceOf(CannotFinishException.class)
            .hasMessageContaining("Kafka did not confirm");

        ObjectNode view =
            (ObjectNode)
                IncidentForm.view(
                    new Place("f", "C1", null, null, null), Report.EMPTY, FailureModes.BUILT_IN);
        Stream.of(IncidentForm.QUESTION, IncidentForm.NOTE)
            .forEach(
                block ->
                    view.withObject("/state/values")
                        .putObject(block)
                        .putObject(block)
                        .put("value", "text"));
        String form =
            "{\"type\":\"view_submission\",\"user\":{\"id\":\"U1\"},\"view\":" + view + "}";
        assertThat(app.run(new ViewSubmissionRequest(form, form, headers)).getBody())
            .contains("\"errors\"", "Send it again");
      }
    }
  }
}
