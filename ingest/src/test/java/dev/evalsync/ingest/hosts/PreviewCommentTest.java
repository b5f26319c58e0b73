package dev.evalsync.ingest.hosts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.schemas.events.Preview;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.RowChanges;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunCommit;
import dev.evalsync.schemas.runs.Stop;
import dev.evalsync.schemas.runs.Verdict;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class PreviewCommentTest {
  private static final Verdict PASSED = new Verdict(new Counts(8, 0, 0, 0), List.of());

  private static Run preview(int rows, boolean untied) {
    return new Run(
        "r",
        "d",
        Run.Scope.PREVIEW,
        new Origin(Source.GIT, "c", null, Instant.EPOCH),
        rows,
        2,
        List.of(),
        null,
        new RunCommit("c", "topic", RowChanges.NONE, untied, null));
  }

  private static String comment(Run run, Verdict verdict) {
    return PreviewComment.of(
        new Preview.Summary("d", "topic", run, verdict, List.of(), 0), verdict, "http://localhost");
  }

  @Test
  void passIsNotTakenForATestOfTheBranchsCode() {
    assertThat(StatusText.of(preview(0, false), PASSED).text()).contains("Nothing was run");
    assertThat(comment(preview(0, false), PASSED)).contains("Nothing was run", "evalsync ci");
    assertThat(comment(preview(4, true), PASSED)).contains("may not come from", "evalsync ci");
    assertThat(comment(preview(4, false), PASSED))
        .contains("4 rows judged")
        .doesNotContain("evalsync ci");
  }

  @Test
  void cancelledPreviewClaimsNoJudging() {
    Verdict cancelled =
        new Verdict(Counts.NONE, List.of(new Verdict.Check(Stop.CANCELLED, false, "Cancelled.")));

    assertThat(comment(preview(4, false), cancelled))
        .contains("not tested")
        .doesNotContain("judged");
  }
}
