package dev.evalsync.dashboard.pages;

import dev.evalsync.dashboard.edit.RowEditor;
import dev.evalsync.dashboard.query.Queries;
import dev.evalsync.judge.reports.ResultView;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.NotFoundException;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.util.Map;
import java.util.Optional;

/** The page on which a person completes or discards a draft from Slack. */
public record DraftPages(Queries queries, RowEditor editor) {
  private static final String PATH = "/datasets/{dataset}/draft";

  public void register(RoutesConfig routes) {
    routes.get(
        PATH,
        request -> {
          Filed draft =
              draft(request)
                  .orElseThrow(
                      () ->
                          new NotFoundException(
                              "There is no such draft. Someone may have completed or discarded"
                                  + " it."));
          show(request, draft, draft.report(), Optional.empty());
        });
    routes.post(PATH, this::finish);
  }

  private void finish(Context request) {
    Report typed =
        new Report(
            Forms.text(request, "input"),
            Forms.text(request, "answer"),
            Forms.text(request, "notes"),
            "",
            "");
    Filed draft =
        draft(request)
            .orElseThrow(
                () ->
                    new NotFoundException(
                        "Someone completed or discarded this draft meanwhile, so nothing was saved."
                            + " This is what you typed:\n\n"
                            + String.join("\n\n", typed.question(), typed.note())));
    boolean discard = request.formParam("discard") != null;
    Optional<String> refusal =
        Forms.refusal(
            request,
            () -> {
              Forms.requireAtMost(request, RowEditor.MAX_TEXT, "input", "answer", "notes");
              if (!discard && (typed.question().isEmpty() || typed.note().isEmpty())) {
                throw new InvalidInputException(
                    "Write the question, and a note that says what a right answer is.");
              }
              if (!editor.finishDraft(
                  draft, discard ? Optional.empty() : Optional.of(typed), Forms.caller(request))) {
                Templates.message(
                    request.status(HttpStatus.ACCEPTED),
                    "Saved",
                    "The draft stays listed until Slack intake has dealt with it, which needs Slack"
                        + " to answer.");
              } else {
                request.redirect(
                    discard
                        ? "/datasets/" + draft.dataset()
                        : Forms.rowPath(draft.dataset(), draft.id()) + "&saved",
                    HttpStatus.SEE_OTHER);
              }
            });
    if (refusal.isPresent()) {
      show(request, draft, typed, refusal);
    }
  }

  private static void show(Context request, Filed draft, Report typed, Optional<String> refusal) {
    Templates.send(
        request,
        "draft",
        Map.of(
            "dataset",
            draft.dataset(),
            "draft",
            draft,
            "typed",
            typed,
            "refusal",
            refusal,
            "thread",
            Optional.ofNullable(draft.permalink()).filter(ResultView::isLink)));
  }

  private Optional<Filed> draft(Context request) {
    return queries
        .edits()
        .draft(
            queries.datasets().require(request.pathParam("dataset")),
            PageModel.parameter(request, "id"));
  }
}
