package dev.evalsync.app.hosted;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.hosted.StandIn;
import java.util.List;
import org.junit.jupiter.api.Test;

class WriteBackTest extends VendorTest {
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

    assertThat(succeed("sync", research, "--dry-run").out())
        .contains(id, "sha256:1f481cf1", "grounding");
    assertThat(service.writes()).isZero();
    assertThat(succeed("sync", research).out())
        .contains("Changed 2 of 3 rows in " + research, "Left diverged: " + rewritten);

    List<String> times = List.of("modified_at", "updatedAt");
    assertThat((Object) service.item(id).deepCopy().remove(times)).isEqualTo(wanted.remove(times));
    assertThat(service.item(bare).at("/metadata/failure_mode").asText()).isEqualTo("grounding");
    assertThat(criterion(rewritten)).isEqualTo("By hand");
    assertThat(succeed("sync", research, "--format", "json").json().get("changed").asInt())
        .isZero();
    assertThat(service.writes()).isEqualTo(2);

    succeed("sync", research, "--take-note", rewritten);
    assertThat(criterion(rewritten)).isEqualTo("In May");
    succeed("check", research);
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

    succeed("sync", research);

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

    succeed("sync", research);

    assertThat(criterion(id)).isEqualTo("Newer");
    assertThat(service.item(id).toString()).contains("kim").doesNotContain("Older");
  }

  @Test
  void goesOnPastARefusedRowAndStopsAtARefusedKey() {
    List<String> ids = service.addMany("research", 2);
    service.once(StandIn::isWrite, () -> StandIn.error(422, "Against the schema"));
    assertThat(run("sync", research).out())
        .contains("Changed 1 of 2", "Not written: " + ids.get(0), "Against the schema");

    service.interference =
        request -> StandIn.isWrite(request) ? StandIn.error(403, "Read only") : null;
    Cli refused = run("sync", research);
    assertThat(refused.exit()).isEqualTo(3);
    assertThat(refused.err()).contains("Stopped after writing 0 rows", "Read only");
  }

  @Test
  void followsANamedNotesField() {
    String id = service.add("research", "Where?", "", "{\"remark\":\"In Ontario\"}");

    assertThat(run("sync", research, "--field", "notes=remrak").exit()).isEqualTo(2);
    succeed("sync", research, "--field", "notes=remark");

    assertThat(criterion(id)).isEqualTo("In Ontario");
    assertThat(service.item(id).at("/metadata/remark").asText()).isEqualTo("In Ontario");
  }
}
