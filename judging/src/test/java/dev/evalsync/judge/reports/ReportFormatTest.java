package dev.evalsync.judge.reports;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.judge.stats.Gate;
import dev.evalsync.judge.stats.Reports;
import dev.evalsync.judge.stats.RunSubject;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.SkipCause;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Facets;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import java.io.ByteArrayInputStream;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Element;

class ReportFormatTest {
  private static RowResults row(String id, String bug, Result result) {
    return new RowResults(
        id, "f", new Facets(List.of(), List.of(), null, bug, false), List.of(result, result), null);
  }

  private static RunReport report(List<RowResults> rows) {
    Origin origin = new Origin(Source.FILES, null, null, Instant.EPOCH);
    Run run = new Run("r", "d", Run.Scope.FULL, origin, rows.size(), 2);
    return Reports.of(
        run,
        RunSubject.of(run),
        rows,
        Optional.of(Gate.DEFAULT.check(rows.stream())),
        Optional.empty(),
        null);
  }

  private static RunReport many(int rows, Result result) {
    return report(IntStream.range(0, rows).mapToObj(n -> row("r" + n, null, result)).toList());
  }

  @Test
  void textTellsTheSameSkipOnce() {
    assertThat(
            ReportFormat.TEXT.render(many(30, Result.skipped(SkipCause.NO_TARGET, "local", null))))
        .containsOnlyOnce("no_target")
        .contains("30 rows, each 2 skipped (no_target): r0, r1,", "and 10 more");
  }

  @Test
  void markdownFitsInAPullRequestComment() {
    assertThat(
            ReportFormat.MARKDOWN.render(
                many(2_000, Result.scored(0, 0.5, "<".repeat(99), "local", "a"))))
        .hasSizeLessThan(65_536)
        .contains("|---|---|---|---|\n| r0 | 2 failed | &lt;")
        .containsPattern("\\|\n\nAnd \\d+ more");
  }

  @Test
  void everyFormatKeepsUsersTextAsText() throws Exception {
    String id = "<script>a|b</script>]]>@all\u001b[2J{{ 6*7 }}";
    RunReport report =
        report(
            List.of(
                row(
                    id,
                    "javascript:x",
                    Result.scored(0, 0.5, "No.", "local", "<img src=x>\u0000\ud800")),
                row("good", null, Result.scored(1, 0.5, "Yes.", "local", "Paris")),
                row("unanswered", null, Result.skipped(SkipCause.NO_ANSWER, "local", null))));
    for (ReportFormat format : EnumSet.complementOf(EnumSet.of(ReportFormat.JSON))) {
      assertThat(format.render(report))
          .contains("4 scored, 2 skipped, 0 errored", "local judge is modest", "7 }}")
          .doesNotContain("\u001b");
    }
    assertThat(ReportFormat.TEXT.render(report)).startsWith("4 scored");
    assertThat(ReportFormat.HTML.render(report))
        .contains("&lt;img src=x&gt;")
        .doesNotContain("<script", "<img", "href");
    assertThat(ReportFormat.MARKDOWN.render(report))
        .contains("a\\|b")
        .doesNotContain("<script", "@all");
    Element suites =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(new ByteArrayInputStream(ReportFormat.JUNIT.render(report).getBytes(UTF_8)))
            .getDocumentElement();
    assertThat(Stream.of("tests", "failures", "skipped").map(suites::getAttribute))
        .containsExactly("4", "2", "1");
  }
}
