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
import java.io.IOException;
import java.io.StringWriter;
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
        Optional.of(Gate.DEFAULT.check(rows.stream(), Gate.Against.BASELINE_IF_SHARED)),
        Optional.empty(),
        null);
  }

  private static String render(ReportFormat format, RunReport report) throws IOException {
    StringWriter out = new StringWriter();
    format.write(ReportSet.of(report), out);
    return out.toString();
  }

  private static RunReport many(int rows, Result result) {
    return report(IntStream.range(0, rows).mapToObj(n -> row("r" + n, null, result)).toList());
  }

  @Test
  void textTellsTheSameSkipOnce() throws IOException {
    assertThat(
            render(ReportFormat.TEXT, many(30, Result.skipped(SkipCause.NO_TARGET, "local", null))))
        .containsOnlyOnce("no_target")
        .contains("30 rows, each 2 skipped (no_target): r0, r1,", "and 10 more");
  }

  @Test
  void markdownFitsInAPullRequestComment() throws IOException {
    assertThat(
            render(
                ReportFormat.MARKDOWN,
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
    for (ReportFormat format :
        EnumSet.complementOf(EnumSet.of(ReportFormat.JSON, ReportFormat.CSV))) {
      assertThat(render(format, report))
          .contains("4 scored, 2 skipped, 0 errored", "local judge is modest", "7 }}")
          .doesNotContain("\u001b");
    }
    assertThat(render(ReportFormat.TEXT, report)).startsWith("1 of 3 rows failed, 1 skipped");
    assertThat(render(ReportFormat.HTML, report))
        .contains("&lt;img src=x&gt;")
        .doesNotContain("<script", "<img", "href");
    assertThat(render(ReportFormat.MARKDOWN, report))
        .contains("a\\|b")
        .doesNotContain("<script", "@all");
    Element suites =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(new ByteArrayInputStream(render(ReportFormat.JUNIT, report).getBytes(UTF_8)))
            .getDocumentElement();
    assertThat(Stream.of("tests", "failures", "skipped").map(suites::getAttribute))
        .containsExactly("4", "2", "1");
  }
}
