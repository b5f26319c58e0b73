package dev.evalsync.sync.pass;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import dev.evalsync.sync.SyncRule;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SyncPassTest {
  private static final Example MISSING = Example.of("missing", "Where?").withNote("Ontario");
  private static final Example REWRITTEN =
      Example.of("it's", "When?")
          .withNote("In May")
          .withMetadata(Example.EXPECTED_BEHAVIOR, "In April");

  private static SyncPass begun(Set<String> takeNote, EarlierNotesLookup history) {
    SyncPass pass = new SyncPass(SyncRule.DEFAULT, takeNote, Set.of());
    List.of(MISSING, REWRITTEN).forEach(pass::inspect);
    pass.begin(history);
    return pass;
  }

  @Test
  void countsChangesAndGivesACommandThatAShellCanRun() {
    SyncPass pass = begun(Set.of(), EarlierNotesLookup.NONE);

    List.of(MISSING, REWRITTEN).forEach(pass::applyAndCount);

    assertThat(pass.summary("1 file", false))
        .satisfiesExactly(
            line -> assertThat(line).isEqualTo("Changed 1 of 2 rows in 1 file: 1 note copied."),
            line ->
                assertThat(line).startsWith("Left diverged: it's").contains("--pin 'it'\\''s'"));
  }

  @Test
  void anEarlierNoteMakesACopyStale() {
    SyncPass pass = begun(Set.of(), rows -> Map.of("it's", List.of(Notes.hash("In April"))));

    assertThat(pass.apply(REWRITTEN).criteria().expectedBehavior()).contains("In May");
  }

  @Test
  void aRefusedRowIsNotCountedAsChanged() {
    SyncPass pass = begun(Set.of(), EarlierNotesLookup.NONE);

    pass.refuse("missing", "It is read-only.");
    pass.applyAndCount(MISSING);

    assertThat(pass.summary("there", false))
        .containsExactly("Nothing changed in 2 rows.", "Not written: missing: It is read-only.");
  }

  @Test
  void aChoiceOfAnUnknownRowFailsBeforeAnythingIsWritten() {
    assertThatThrownBy(() -> begun(Set.of("typo"), EarlierNotesLookup.NONE))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("no row \"typo\"");
  }
}
