package dev.evalsync.ingest.slack.replies;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.ingest.reply.DashboardLinks;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.rows.SkipCause;
import dev.evalsync.schemas.runs.Result;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class ReplyTextsTest {
  @Test
  void aRowWithNoNoteIsAskedForOneOnce() {
    ReplyTexts texts =
        new ReplyTexts(new DashboardLinks(() -> URI.create("https://evals.example.com")), "d");
    Optional<Result> skipped = Optional.of(Result.skipped(SkipCause.NEEDS_LLM, "local", "No."));
    Function<String, String> reply =
        note -> {
          Filed filed =
              new Filed(
                  "d",
                  "slack-1",
                  "C1",
                  "1.0",
                  null,
                  new Report("Gift cards?", "No.", note, "", ""),
                  null,
                  List.of(),
                  null);
          return texts
              .filed(new Place("", "C1", null, null, null), filed, "Filed as", skipped, List.of())
              .text();
        };
    assertThat(reply.apply("")).containsOnlyOnce("`expected:`").doesNotContain("sharper");
    assertThat(reply.apply("Be right")).containsOnlyOnce("`expected:`").contains("sharper");
  }
}
