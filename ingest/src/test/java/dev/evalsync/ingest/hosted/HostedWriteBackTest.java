package dev.evalsync.ingest.hosted;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.Fields;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.sync.SyncRule;
import dev.evalsync.testkit.hosted.StandIn;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class HostedWriteBackTest extends VendorTest {
  @Test
  void setsOnlyTheCriteriaAndOnlyOnce() {
    String id =
        service.add(
            "research", "Where?", "They have two plants in Ontario", "{\"owner\":{\"cost\":1.10}}");
    String bare = service.add("research", "Why?", "", "{}");
    String rewritten =
        service.add("research", "When?", "In May", "{\"expected_behavior\":\"By hand\"}");
    ObjectNode wanted = service.item(id).deepCopy();
    wanted
        .withObjectProperty("metadata")
        .put("expected_behavior", "They have two plants in Ontario")
        .put("note_hash", "sha256:1f481cf1");

    assertThat(hosted.sync(Fields.NONE, true).written().toString())
        .contains(id, "sha256:1f481cf1", "grounding");
    assertThat(service.writes()).isZero();
    assertThat(hosted.sync().written()).containsOnlyKeys(id, bare);

    List<String> times = List.of("modified_at", "updatedAt");
    assertThat((Object) service.item(id).deepCopy().remove(times)).isEqualTo(wanted.remove(times));
    assertThat(service.item(bare).at("/metadata/failure_mode").asText()).isEqualTo("grounding");
    assertThat(criterion(rewritten)).isEqualTo("By hand");
    assertThat(hosted.sync().written()).isEmpty();
    assertThat(service.writes()).isEqualTo(2);
  }

  @Test
  void keepsEditsMadeSinceTheListing() {
    List<String> ids = service.addMany("research", 4);
    service.once(
        StandIn::isWrite,
        () -> {
          service.editNote(ids.get(1), "Newer");
          service.setMetadata(ids.get(2), "expected_behavior", "By hand");
          service.delete(ids.get(3));
          return null;
        });

    HostedWriteBack.Result result = hosted.sync();
    assertThat(result.refused()).isEmpty();
    assertThat(result.rows()).extracting(Example::id).isEqualTo(ids.subList(0, 3));

    assertThat(ids.subList(0, 3).stream().map(this::criterion))
        .containsExactly("Note 0", "Newer", "By hand");
    assertThat(service.items("research")).hasSize(3);
    assertThat(service.writes()).isEqualTo(2);
  }

  @Test
  void readsAgainAfterWaitingOutARateLimit() {
    String id = service.add("research", "Where?", "Older", "{}");
    service.once(
        StandIn::isWrite,
        () -> {
          service.editNote(id, "Newer");
          service.setMetadata(id, "owner", "kim");
          return StandIn.limited();
        });

    assertThat(hosted.sync().refused()).isEmpty();

    assertThat(criterion(id)).isEqualTo("Newer");
    assertThat(service.item(id).toString()).contains("kim").doesNotContain("Older");
  }

  @Test
  void goesOnPastARefusedRowAndStopsAtARefusedKey() {
    List<String> ids = service.addMany("research", 2);
    service.once(StandIn::isWrite, () -> StandIn.error(422, "Against the schema"));
    HostedWriteBack.Result result = hosted.sync();
    assertThat(result.written()).containsOnlyKeys(ids.get(1));
    assertThat(result.refused().get(ids.get(0))).contains("Against the schema");

    service.interference =
        request -> StandIn.isWrite(request) ? StandIn.error(403, "Read only") : null;
    assertThatThrownBy(hosted::sync)
        .isInstanceOf(CannotFinishException.class)
        .hasMessageContainingAll("Stopped after writing 0 rows", "Read only");
  }

  @Test
  void aPassThatIsEndedLeavesTheRestForTheNext() {
    List<String> ids = service.addMany("research", 3);
    HostedRowReader rows = hosted.reader(Fields.NONE);
    HostedWriteBack writeBack =
        new HostedWriteBack(rows, row -> SyncRule.DEFAULT.apply(row).example());

    HostedWriteBack.Result first = writeBack.run(rows.read(), false, written -> written < 2);

    assertThat(first.written()).containsOnlyKeys(ids.get(0), ids.get(1));
    assertThat(first.items()).hasSize(3);
    assertThat(hosted.sync().written()).containsOnlyKeys(ids.get(2));
  }

  @Test
  void followsANamedNotesField() {
    String id = service.add("research", "Where?", "", "{\"remark\":\"In Ontario\"}");

    assertThatThrownBy(() -> hosted.sync(new Fields(Map.of("notes", "remrak")), false))
        .isInstanceOf(InvalidInputException.class);
    assertThat(hosted.sync(new Fields(Map.of("notes", "remark")), false).refused()).isEmpty();

    assertThat(criterion(id)).isEqualTo("In Ontario");
    assertThat(service.item(id).at("/metadata/remark").asText()).isEqualTo("In Ontario");
  }
}
