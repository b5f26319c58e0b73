package dev.evalsync.ingest.slack.replies;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.ingest.reply.DashboardLinks;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SkipCause;
import dev.evalsync.schemas.runs.Result;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ReplyTextsTest {
  @Test
  void aRowWithNoNoteIsAskedForOneOnce() {
    ReplyTexts texts =
        new ReplyTexts(new DashboardLinks(() -> URI.create("https://evals.example.com")), "d");
    Optional<Result> skipped = Optional.of(Result.skipped(SkipCause.NEEDS_LLM, "local", "No."));
    Example row = Example.of("slack-1", "Gift cards?");

    assertThat(texts.filed(row, false, skipped, List.of()))
        .containsOnlyOnce("`expected:`")
        .doesNotContain("sharper");
    assertThat(texts.filed(row.withNote("Be right"), false, skipped, List.of()))
        .containsOnlyOnce("`expected:`")
        .contains("sharper");
  }
}
