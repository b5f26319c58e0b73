package dev.evalsync.dashboard.pages;

import dev.evalsync.dashboard.api.WorkRoutes;
import dev.evalsync.dashboard.edit.EditableRow;
import dev.evalsync.dashboard.edit.RowEditor;
import dev.evalsync.dashboard.query.Queries;
import dev.evalsync.judge.reports.Part;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import dev.evalsync.schemas.rows.RowEdit;
import dev.evalsync.schemas.runs.Question;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import io.javalin.config.RoutesConfig;
import io.javalin.http.ContentType;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The pages on which a person edits, settles or adds a row. A refused form comes back with what was
 * typed.
 */
public record EditPages(Queries queries, RowEditor editor, Function<Example, List<String>> lint) {
  private static final String DATASET = "/datasets/{dataset}";
  private static final int ID_WORDS = 6;

  public void register(RoutesConfig routes) {
    routes.get(
        DATASET + "/edit",
        request -> {
          EditableRow row = open(request);
          show(request, row, RowForm.of(row.shown()), Map.of());
        });
    routes.post(DATASET + "/edit", this::save);
    routes.post(DATASET + "/try", this::tryOut);
    routes.post(DATASET + "/settle", this::settle);
    routes.post(
        DATASET + "/withdraw",
        request -> {
          editor.withdraw(dataset(request), id(request), Forms.text(request, "key"));
          request.redirect(Forms.rowPath(dataset(request), id(request)), HttpStatus.SEE_OTHER);
        });
    routes.get(DATASET + "/add", request -> showNew(request, Optional.empty()));
    routes.post(DATASET + "/add", this::add);
    routes.post(DATASET + "/advice", this::advise);
  }

  private void save(Context request) {
    String dataset = dataset(request);
    String id = id(request);
    RowForm form = RowForm.sent(request);
    Optional<String> refusal =
        Forms.refusal(
            request,
            () -> {
              Forms.requireAtMost(request, RowEditor.MAX_TEXT, "notes", "expected", "tags");
              editor.edit(
                  dataset,
                  id,
                  form.edit(),
                  row -> form.overwritten(row.shown()).isEmpty(),
                  Forms.caller(request));
              request.redirect(Forms.rowPath(dataset, id) + "&saved", HttpStatus.SEE_OTHER);
            });
    if (refusal.isPresent() && queries.rows().find(dataset, id).isEmpty()) {
      Templates.message(
          request,
          "The row was deleted meanwhile",
          "Nothing was saved. This is what you typed:\n\n" + form.edit().typed());
    } else if (refusal.isPresent()) {
      show(request, open(request), form, Map.of("refusal", refusal));
    }
  }

  private void tryOut(Context request) {
    EditableRow row = open(request);
    RowForm form = RowForm.sent(request);
    Map<String, Object> outcome = new HashMap<>();
    Optional<String> refusal =
        Forms.refusal(
            request,
            () -> {
              Result last =
                  lastAnswer(row)
                      .orElseThrow(
                          () ->
                              new InvalidInputException("The row has no answer yet to try it on."));
              outcome.put("trial", editor.tryOut(row, form.edit(), last));
            });
    outcome.put("refusal", refusal);
    show(request, row, form, outcome);
  }

  private void show(Context request, EditableRow row, RowForm form, Map<String, Object> outcome) {
    Example shown = row.shown();
    Map<String, Object> model =
        new HashMap<>(Map.of("refusal", Optional.empty(), "trial", Optional.empty()));
    model.putAll(outcome);
    model.put("dataset", row.stored().dataset());
    model.put("editable", row);
    model.put("row", shown);
    model.put("form", form.over(shown));
    model.put("theirs", form.overwritten(shown));
    model.put("findings", lint.apply(form.edit().applyTo(shown)));
    model.put(
        "question", Part.ofQuestion(new Question(Question.excerpt(shown.inputs()), null, null)));
    model.put("last", lastAnswer(row));
    model.put(
        "plainReference", !shown.outputs().path(RowEdit.referenceKey(shown)).isContainerNode());
    model.put(
        "ownCriteria",
        shown
            .criteria()
            .expectedBehavior()
            .filter(criteria -> !Notes.same(criteria, shown.note().orElse(""))));
    Templates.send(request, "edit", model);
  }

  /** Of the row's latest results that have an answer, the one that did worst. */
  private Optional<Result> lastAnswer(EditableRow row) {
    return queries.rows().latest(row.stored().dataset(), row.stored().example().id()).stream()
        .flatMap(latest -> latest.row().results().stream())
        .filter(result -> result.answer() != null)
        .min(RowResults.WORST_FIRST);
  }

  private void settle(Context request) {
    RowEdit edit =
        new RowEdit(null, null, null, WorkRoutes.settle(Forms.text(request, "settle")), List.of());
    editor.edit(
        dataset(request),
        id(request),
        edit,
        row -> row.entityTag().equals(Forms.text(request, "was")),
        Forms.caller(request));
    request.redirect(Forms.rowPath(dataset(request), id(request)) + "&saved", HttpStatus.SEE_OTHER);
  }

  private void add(Context request) {
    String dataset = dataset(request);
    Optional<String> refusal =
        Forms.refusal(
            request,
            () -> {
              Example row = newRow(request);
              editor.add(dataset, row, Forms.caller(request));
              request.redirect(Forms.rowPath(dataset, row.id()) + "&saved", HttpStatus.SEE_OTHER);
            });
    if (refusal.isPresent()) {
      showNew(request, refusal);
    }
  }

  private static Example newRow(Context request) {
    Forms.requireAtMost(request, RowEditor.MAX_TEXT, "input", "notes", "expected", "tags");
    Forms.requireAtMost(request, 200, "id");
    String question = Forms.text(request, "input");
    String note = Forms.text(request, "notes");
    String expected = Forms.text(request, "expected");
    if (question.isEmpty() || (note.isEmpty() && expected.isEmpty())) {
      throw new InvalidInputException(
          "Write the question, and a note or a reference that says what a right answer is.");
    }
    String id = Texts.oneLine(Forms.text(request, "id"));
    // The row has no source that could be synced later, so it gets its copy of the note now.
    RowEdit.Settle copy = note.isEmpty() ? null : RowEdit.Settle.TAKE_NOTE;
    return new RowEdit(note, expected, RowForm.tagsIn(Forms.text(request, "tags")), copy, List.of())
        .applyTo(Example.of(id.isEmpty() ? idFor(question) : id, question));
  }

  /** The first words, and a hash, so that only the same question gets the same id. */
  private static String idFor(String question) {
    Stream<String> words =
        Pattern.compile("[a-z0-9]{1,20}")
            .matcher(question.toLowerCase(Locale.ROOT))
            .results()
            .limit(ID_WORDS)
            .map(MatchResult::group);
    return Stream.concat(words, Stream.of(Hashes.sha256(question).substring(0, 6)))
        .collect(Collectors.joining("-"));
  }

  private void showNew(Context request, Optional<String> refusal) {
    Map<String, String> typed =
        Stream.of("input", "notes", "expected", "tags", "id")
            .collect(Collectors.toMap(name -> name, name -> Forms.text(request, name)));
    Templates.send(
        request, "add", Map.of("dataset", dataset(request), "typed", typed, "refusal", refusal));
  }

  /** The lint's advice on a note that is being typed, as a JSON list. */
  private void advise(Context request) {
    Example row =
        queries
            .rows()
            .find(dataset(request), id(request))
            .map(RowEvent.RowSynced::example)
            .orElseGet(() -> Example.of("new", Forms.text(request, "input")));
    String note = Texts.shorten(Forms.text(request, "notes"), RowEditor.MAX_TEXT);
    RowEdit edit = new RowEdit(note, request.formParam("expected"), null, null, List.of());
    request
        .contentType(ContentType.JSON)
        .result(RecordJson.bytes(note.isEmpty() ? List.of() : lint.apply(edit.applyTo(row))));
  }

  private EditableRow open(Context request) {
    return editor.open(dataset(request), id(request));
  }

  private String dataset(Context request) {
    return queries.datasets().require(request.pathParam("dataset"));
  }

  private static String id(Context request) {
    return PageModel.parameter(request, "id");
  }
}
