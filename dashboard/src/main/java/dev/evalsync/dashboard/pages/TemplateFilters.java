package dev.evalsync.dashboard.pages;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.judge.reports.Part;
import dev.evalsync.judge.reports.ReportText;
import dev.evalsync.judge.reports.ResultView;
import dev.evalsync.judge.stats.RunSubject;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Notes;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Question;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.RunRequest;
import io.pebbletemplates.pebble.extension.AbstractExtension;
import io.pebbletemplates.pebble.extension.Filter;
import io.pebbletemplates.pebble.template.EvaluationContext;
import io.pebbletemplates.pebble.template.PebbleTemplate;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Collectors;

/** The Pebble filters that format values for the pages. Their results are escaped like any text. */
final class TemplateFilters extends AbstractExtension {
  private static final DateTimeFormatter MOMENT =
      DateTimeFormatter.ofPattern("d MMM yyyy, HH:mm 'UTC'", Locale.ENGLISH)
          .withZone(ZoneOffset.UTC);

  /** One outcome's part of a bar, in percent of its length. */
  record Segment(String outcome, long count, String start, String width) {}

  @Override
  public Map<String, Filter> getFilters() {
    return Map.ofEntries(
        filter(
            "digits",
            Number.class,
            (n, unused) -> String.format(Locale.ROOT, "%,d", n.longValue())),
        filter("count", Number.class, (n, noun) -> Texts.count(n.longValue(), noun.toString())),
        filter("percent", Number.class, (share, unused) -> Texts.percent(share.doubleValue())),
        filter(
            "share",
            Number.class,
            (n, of) -> Texts.percent(n.doubleValue() / Math.max(1, ((Number) of).doubleValue()))),
        filter(
            "points",
            Number.class,
            (change, unused) ->
                String.format(Locale.ROOT, "%+.1f points", 100 * change.doubleValue())),
        filter("moment", Instant.class, (at, unused) -> MOMENT.format(at)),
        filter("revision", String.class, (revision, unused) -> revision(revision)),
        filter(
            "words",
            String.class,
            (name, unused) ->
                name.isEmpty()
                    ? ""
                    : Character.toUpperCase(name.charAt(0)) + name.substring(1).replace('_', ' ')),
        filter(
            "brief",
            String.class,
            (text, unused) -> Texts.shorten(Texts.oneLine(Texts.shorten(text, 1_000)), 160)),
        filter("clipped", String.class, (text, unused) -> clipped(text)),
        filter("plain", ObjectNode.class, (values, unused) -> plain(values)),
        filter("view", Result.class, (result, unused) -> ResultView.of(result)),
        filter("parts", Question.class, (question, unused) -> Part.ofQuestion(question)),
        filter("subject", RunReport.class, (report, unused) -> ReportText.subject(report)),
        filter("spending", RunReport.class, (report, unused) -> ReportText.spending(report)),
        filter("runTitle", Run.class, (run, unused) -> title(run)),
        filter(
            "runName",
            Run.class,
            (run, unused) -> requireNonNullElse(RunSubject.of(run).name(), title(run))),
        filter("segments", Counts.class, (counts, unused) -> segments(counts)));
  }

  private static String title(Run run) {
    if (run.branch().isPresent()) {
      return "Preview of " + run.branch().get();
    }
    RunRequest request = run.request();
    if (run.scope() == Run.Scope.FULL) {
      return "Full run of " + Texts.count(run.rows(), "row");
    }
    if (request == null) {
      return Texts.count(run.rows(), "changed row");
    }
    return request.tags().isEmpty()
        ? Texts.count(run.rows(), "chosen row")
        : Texts.count(run.rows(), "row")
            + " tagged "
            + Texts.shorten(String.join(" or ", request.tags()), 80);
  }

  static String revision(String revision) {
    return revision.matches("[0-9a-f]{12,}")
        ? revision.substring(0, 7)
        : Texts.shorten(revision, 30);
  }

  /** A cell can be megabytes long; the API has all of it. */
  static String clipped(String text) {
    return Texts.shorten(text, 20_000);
  }

  private static String plain(ObjectNode values) {
    return values.properties().stream()
        .map(
            field ->
                (values.size() == 1 ? "" : field.getKey() + ": ")
                    + Notes.text(field.getValue()).orElse(""))
        .collect(Collectors.joining("\n"));
  }

  private static List<Segment> segments(Counts counts) {
    List<Segment> segments = new ArrayList<>();
    double start = 0;
    for (Outcome outcome : Outcome.values()) {
      double width = 100 * counts.rate(outcome);
      segments.add(
          new Segment(
              outcome.label(),
              counts.count(outcome),
              String.format(Locale.ROOT, "%.3f", start),
              String.format(Locale.ROOT, "%.3f", width)));
      start += width;
    }
    return segments;
  }

  private static <T> Map.Entry<String, Filter> filter(
      String name, Class<T> type, BiFunction<T, Object, Object> word) {
    return Map.entry(
        name,
        new Filter() {
          @Override
          public List<String> getArgumentNames() {
            return List.of("with");
          }

          @Override
          public Object apply(
              Object input,
              Map<String, Object> arguments,
              PebbleTemplate template,
              EvaluationContext context,
              int line) {
            return word.apply(type.cast(input), arguments.getOrDefault("with", ""));
          }
        });
  }
}
