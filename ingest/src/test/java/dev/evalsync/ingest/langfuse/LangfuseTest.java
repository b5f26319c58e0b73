package dev.evalsync.ingest.langfuse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.ingest.hosted.HostedFixture;
import dev.evalsync.ingest.hosted.HostedPublisher;
import dev.evalsync.ingest.hosted.HostedWriteBack;
import dev.evalsync.ingest.hosted.Owner;
import dev.evalsync.ingest.hosted.PublishReport;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.sync.SyncRule;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.hosted.LangfuseStandIn;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class LangfuseTest {
  private final LangfuseStandIn fuse = new LangfuseStandIn();
  private final HostedFixture hosted = new HostedFixture(LangfuseAccount.VENDOR, fuse.variables());

  @AfterEach
  void stop() {
    fuse.close();
  }

  @Test
  void leavesMetadataThatIsNoObject() {
    List<String> ids = fuse.addMany("research", 2);
    fuse.item(ids.get(0))
        .put("metadata", "from the March batch")
        .putObject("expectedOutput")
        .put("notes", "N");
    fuse.item(ids.get(1)).putNull("metadata").putObject("expectedOutput").put("notes", "M");

    HostedWriteBack.Result result = hosted.sync();

    assertThat(result.written()).containsOnlyKeys(ids.get(1));
    assertThat(result.refused().get(ids.get(0))).contains("not an object");
    assertThat(fuse.item(ids.get(0)).get("metadata").asText()).isEqualTo("from the March batch");
    assertThat(fuse.item(ids.get(1)).at("/metadata/expected_behavior").asText()).isEqualTo("M");
  }

  @Test
  void aListingShortOfTheTotalIsRefused() {
    fuse.addMany("research", 101);
    fuse.interference =
        request ->
            fuse.page(request) == 2
                ? new LocalServer.Response(
                    200, "{\"data\":[],\"meta\":{\"totalItems\":0,\"totalPages\":0}}")
                : null;

    assertThatThrownBy(hosted::read)
        .isInstanceOf(CannotFinishException.class)
        .hasMessageContaining("ended early");
  }

  @Test
  void keepsTheNoteFromTheExpectedOutput() {
    Example row = Example.of("one", "Where?").withNote("Be brief");
    row.outputs().put(Example.EXPECTED, "Ontario");

    PublishReport report =
        new HostedPublisher(hosted.open("research"), Owner.ofService("d"), Set.of())
            .publish(List.of(SyncRule.DEFAULT.apply(row).example()), false);

    assertThat(report.summary()).singleElement().asString().contains("1 created");
    assertThat(fuse.item("research.one").get("expectedOutput").asText()).isEqualTo("Ontario");
    assertThat(fuse.item("research.one").at("/metadata/expected_behavior").asText())
        .isEqualTo("Be brief");
  }
}
