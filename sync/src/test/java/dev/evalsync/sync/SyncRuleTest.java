package dev.evalsync.sync;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.Criteria;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import dev.evalsync.schemas.rows.SkipCause;
import dev.evalsync.schemas.rows.SyncState;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tuple;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SyncRuleTest {
  private static final SyncRule RULE = SyncRule.DEFAULT;

  private static Example row(String note, String copy, String stampedFor) {
    Example row =
        new Example(
            "r",
            Json.object().put("input", "q"),
            Json.object().put("notes", note),
            Json.object().put("bug_reference", "b"),
            List.of("t"));
    row = copy == null ? row : row.withMetadata("expected_behavior", copy);
    return stampedFor == null ? row : row.withMetadata("note_hash", Notes.hash(stampedFor));
  }

  @ParameterizedTest(name = "note {0}, copy {1}, stamp of {2}, earlier {3}: {4}")
  @CsvSource({
    "a,    a,    ,   , IN_SYNC,  a,",
    "a,    ' a ',,   , IN_SYNC,  ' a ',",
    "a,    a,    b,  , IN_SYNC,  a, a",
    "a,    ,     ,   , MISSING,  a, a",
    "a,    ' ',  ,   , MISSING,  a, a",
    "a,    mine, a,  , PINNED,   mine, a",
    "a,    old,  a,  old, PINNED, old, a",
    "a,    old,  old,, STALE,    a, a",
    "a,    old,  ,   old, STALE, a, a",
    "a,    mine, ,   , DIVERGED, mine,",
    "a,    mine, old,, DIVERGED, mine, old",
    ",     old,  old,, DIVERGED, old, old",
    ",     mine, ,   , NO_NOTE,  mine,",
    "' ',  ,     ,   , BARE,     ,"
  })
  void decidesByTheTable(
      String note,
      String copy,
      String stampedFor,
      String earlier,
      SyncState state,
      String copyAfter,
      String stampAfter) {
    Synced synced =
        RULE.apply(
            row(note, copy, stampedFor), earlier == null ? Set.of() : Set.of(Notes.hash(earlier)));
    assertThat(synced.state()).isEqualTo(state);
    assertThat(synced.example().criteria().expectedBehavior())
        .isEqualTo(Optional.ofNullable(copyAfter));
    assertThat(synced.example().metadataText("note_hash"))
        .isEqualTo(Optional.ofNullable(stampAfter).map(Notes::hash));
    assertThat(synced.example().criteria().failureMode().isPresent())
        .isEqualTo(state == SyncState.BARE);
  }

  @Test
  void rowWithAnotherGraderIsNotBare() {
    assertThat(RULE.apply(row(null, null, null).withMetadata("grader", "contains")).state())
        .isEqualTo(SyncState.NO_NOTE);
    assertThat(RULE.apply(row(null, null, null).withMetadata("grader", "llm_judge")).state())
        .isEqualTo(SyncState.BARE);
  }

  @Test
  void listIsCopiedOneItemEachLine() {
    Example row = row(null, null, null);
    row.outputs().putArray("notes").add("one").add("two");
    assertThat(RULE.apply(row).example().criteria().expectedBehavior()).contains("one\ntwo");
  }

  @Provide
  Arbitrary<Example> rows() {
    // Few distinct texts, so that notes, copies and stamps often coincide.
    Arbitrary<String> text =
        Arbitraries.frequencyOf(
                Tuple.of(9, Arbitraries.of("a", " a\r\n", "a\nb", "a\r\nb", "b", "", " ")),
                Tuple.of(1, Arbitraries.strings().ofMaxLength(20)))
            .injectNull(0.25);
    return Combinators.combine(
            text, text, text, Arbitraries.of("", "failure_mode", "evaluation_criteria", "grader"))
        .as(
            (note, copy, stamp, other) ->
                other.isEmpty()
                    ? row(note, copy, stamp)
                    : row(note, copy, stamp).withMetadata(other, "mine"));
  }

  @Property(seed = "1")
  void secondPassChangesNothing(@ForAll("rows") Example row) {
    Example once = RULE.apply(row).example();
    assertThat(RULE.apply(once).changed()).isFalse();
    assertThat(RULE.apply(once).example()).isEqualTo(once);
  }

  @Property(seed = "2")
  void touchesOnlyTheCriteriaAndTheirStamp(@ForAll("rows") Example row) {
    ObjectNode before = row.toJson().deepCopy();
    ObjectNode after = RULE.apply(row).example().toJson().deepCopy();
    assertThat(row.toJson()).isEqualTo(before);
    assertThat(after.get("metadata").fieldNames())
        .toIterable()
        .containsAll(row.metadata().properties().stream().map(Map.Entry::getKey).toList());
    for (ObjectNode json : List.of(before, after)) {
      json.withObjectProperty("metadata")
          .remove(List.of("expected_behavior", "note_hash", "failure_mode"));
    }
    assertThat(after).isEqualTo(before);
  }

  @Property(seed = "3")
  void neverOverwritesWhatPersonWrote(@ForAll("rows") Example row) {
    Criteria before = row.criteria();
    Criteria after = RULE.apply(row).example().criteria();
    boolean ourCopy =
        row.metadataText("note_hash").equals(before.expectedBehavior().map(Notes::hash));
    if (before.expectedBehavior().isPresent() && !ourCopy) {
      assertThat(after.expectedBehavior()).isEqualTo(before.expectedBehavior());
    }
    before.failureMode().ifPresent(mode -> assertThat(after.failureMode()).contains(mode));
  }

  @Property(seed = "4")
  void judgeSkipsNoSyncedRow(@ForAll("rows") Example row) {
    assertThat(RULE.apply(row).example().wouldSkip())
        .isNotEqualTo(Optional.of(SkipCause.NO_CRITERIA));
  }

  @Test
  void mapThatReleaseOneCopiedAsJsonStaysInSync() {
    ObjectNode outputs = Json.object();
    outputs.putObject(Example.NOTES).put("city", "Porto");
    Example row =
        new Example("a", Json.object().put("input", "Q"), outputs, Json.object(), List.of());
    assertThat(SyncRule.DEFAULT.apply(row).example().criteria().expectedBehavior())
        .contains("city: Porto");

    String json = "{\"city\":\"Porto\"}";
    Example old =
        row.withMetadata(Example.EXPECTED_BEHAVIOR, json)
            .withMetadata(Example.NOTE_HASH, Notes.hash(json));
    assertThat(SyncRule.DEFAULT.apply(old))
        .isEqualTo(new Synced(SyncState.IN_SYNC, Synced.Action.NONE, old));
  }

  @Test
  void rowWithNoChecksKeepsTheFingerprintOfReleaseOne() {
    Example row = Example.of("a", "Q").withExpected("A");
    assertThat(row.withMetadata(Check.KEY, "by hand").fingerprint()).isEqualTo("5aa8712d8a9c3def");
    assertThat(Check.addTo(row, List.of(Check.of("regex", TextNode.valueOf("A")))).fingerprint())
        .isNotEqualTo(row.fingerprint());
  }
}
