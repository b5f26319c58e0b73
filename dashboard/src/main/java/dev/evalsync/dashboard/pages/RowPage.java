package dev.evalsync.dashboard.pages;

import static java.util.Objects.requireNonNull;

import dev.evalsync.dashboard.OtherStages;
import dev.evalsync.dashboard.edit.RowEditor;
import dev.evalsync.dashboard.query.Queries;
import dev.evalsync.dashboard.query.RowQueries;
import dev.evalsync.judge.reports.Part;
import dev.evalsync.judge.reports.ResultView;
import dev.evalsync.schemas.NotFoundException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Label;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.schemas.runs.Question;
import io.javalin.http.Context;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One row as its two readers see it, with its results and its history. */
record RowPage(Queries queries, OtherStages stages, RowEditor editor) implements PageModel {
  private static final int HISTORY = 50;

  private static final Set<String> SHOWN_ELSEWHERE =
      Set.of(
          Example.EXPECTED_BEHAVIOR,
          Example.EVALUATION_CRITERIA,
          Example.FAILURE_MODE,
          Example.NOTE_HASH,
          Example.BUG_REFERENCE,
          Example.ORIGINAL_RUN);

  /** Only a web address has a {@code url}; anything else stays text. */
  record Link(String label, String text, @Nullable String url) {}

  record Other(String key, String value) {}

  /** {@code note} is the new note, if the change gave the row one. */
  record HistoryEntry(long revision, Origin origin, String summary, @Nullable String note) {}

  @Override
  public Map<String, Object> model(Context request) {
    String dataset = queries.datasets().require(request.pathParam("dataset"));
    String id = PageModel.parameter(request, "id");
    List<RowQueries.Revision> revisions = queries.rows().history(dataset, id);
    RowQueries.Revision shown =
        revisions.stream()
            .filter(revision -> !revision.deleted())
            .reduce((earlier, later) -> later)
            .orElseThrow(() -> new NotFoundException("Row \"" + id + "\" was deleted long ago."));
    Example row = requireNonNull(shown.example());
    SyncState state = requireNonNull(shown.state());
    Map<String, Object> model =
        new HashMap<>(
            Map.of(
                "dataset",
                dataset,
                "row",
                row,
                "state",
                state,
                "stateMeaning",
                meaning(state, shown.origin())));
    model.put("deleted", revisions.get(revisions.size() - 1).deleted());
    model.put(
        "difference",
        NoteDiff.of(row.note().orElse(""), row.criteria().expectedBehavior().orElse("")));
    Question question = Question.of(row);
    model.put(
        "question", Part.ofQuestion(new Question(question.inputs(), question.reference(), null)));
    model.put("findings", stages.lint().apply(row));
    model.put("fingerprint", stages.fingerprint(dataset, row));
    model.put(
        "links",
        Stream.concat(
                link(row, Example.BUG_REFERENCE, "Bug report"),
                link(row, Example.ORIGINAL_RUN, "Original run"))
            .toList());
    model.put(
        "others",
        row.metadata().properties().stream()
            .filter(field -> !SHOWN_ELSEWHERE.contains(field.getKey()))
            .map(field -> new Other(field.getKey(), Json.text(field.getValue())))
            .toList());
    model.putAll(results(dataset, id, PageModel.parameter(request, "run")));
    model.put(
        "editable", queries.rows().find(dataset, id).map(current -> editor.open(dataset, id)));
    model.put("orphan", queries.edits().proposal(dataset, id));
    model.put("saved", request.queryParam("saved") != null);
    model.put("problems", queries.datasets().summary(dataset).problems());
    model.put("history", history(revisions));
    return model;
  }

  /** The row's results in the run that was asked for, or else its latest, and all its labels. */
  private Map<String, Object> results(String dataset, String id, String run) {
    Optional<RowQueries.Latest> latest = queries.rows().latest(dataset, id);
    Optional<RowQueries.Latest> shown =
        run.isEmpty()
            ? latest
            : Optional.of(new RowQueries.Latest(run, queries.runs().row(run, id)));
    List<Label> labels = new ArrayList<>(queries.labels().ofRow(dataset, id));
    Collections.reverse(labels);
    return Map.of(
        "latest", latest, "shown", shown, "isLatest", shown.equals(latest), "labels", labels);
  }

  private static Stream<Link> link(Example row, String key, String label) {
    return row
        .metadataText(key)
        .map(String::strip)
        .map(
            text ->
                new Link(label, Texts.shorten(text, 200), ResultView.isLink(text) ? text : null))
        .stream();
  }

  private static String meaning(SyncState state, Origin origin) {
    if (!origin.source().configured() && (state == SyncState.MISSING || state == SyncState.STALE)) {
      return "The row came without a copy of this note. It is mirrored here, and nothing is left to"
          + " do.";
    }
    return switch (state) {
      case IN_SYNC -> "The judge reads exactly what the teammate wrote.";
      case MISSING ->
          "The source has only the note. It is mirrored here; evalsync sync mends the source.";
      case STALE ->
          "The source still has the copy of an earlier note. It is healed here; evalsync sync mends"
              + " the source.";
      case PINNED -> "Someone rewrote the criteria for this very note, so the rewrite stays.";
      case DIVERGED ->
          "Note and criteria differ, and the judge reads the criteria until someone settles it.";
      case BARE ->
          "The source has neither a note nor criteria, so the default failure mode applies.";
      case NO_NOTE -> "There is no note to mirror.";
    };
  }

  /** Newest first. */
  private static List<HistoryEntry> history(List<RowQueries.Revision> revisions) {
    List<HistoryEntry> entries = new ArrayList<>();
    for (int i = revisions.size() - 1; i >= 0 && entries.size() < HISTORY; i--) {
      RowQueries.Revision revision = revisions.get(i);
      Example after = revision.example();
      Example before = i == 0 ? null : revisions.get(i - 1).example();
      boolean newNote = after != null && (before == null || !before.note().equals(after.note()));
      entries.add(
          new HistoryEntry(
              revision.revision(),
              revision.origin(),
              summary(before, after),
              after != null && newNote ? after.note().orElse(null) : null));
    }
    return entries;
  }

  private static String summary(@Nullable Example before, @Nullable Example after) {
    if (before == null || after == null) {
      return after == null ? "Deleted." : "Added.";
    }
    Map<String, Function<Example, Object>> parts = new LinkedHashMap<>();
    parts.put("input", Example::inputs);
    parts.put("reference", Example::reference);
    parts.put("note", Example::note);
    parts.put("criteria", Example::criteria);
    parts.put("tags", Example::tags);
    parts.values().removeIf(part -> part.apply(before).equals(part.apply(after)));
    if (parts.isEmpty()) {
      return before.equals(after)
          ? "The source caught up; the row is the same."
          : "Changed the metadata.";
    }
    return "Changed the "
        + String.join(", ", parts.keySet()).replaceFirst(", (\\w+)$", " and $1")
        + ".";
  }
}
