package dev.evalsync.dashboard.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.dashboard.query.LabelQueries;
import dev.evalsync.dashboard.query.Queries;
import dev.evalsync.dashboard.review.ReviewQueue;
import dev.evalsync.judge.reports.Part;
import dev.evalsync.judge.reports.ResultView;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.events.Label;
import dev.evalsync.schemas.rows.Caller;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.net.URLEncoder;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** The review page, which shows one drawn result at a time, and the forms that label a result. */
public record ReviewPages(Queries queries, ReviewQueue queue) {

  public void register(RoutesConfig routes) {
    routes.get("/runs/{id}/review", request -> show(request, Optional.empty()));
    routes.post(
        "/runs/{id}/review",
        request -> {
          Optional<String> refusal =
              Forms.refusal(
                  request,
                  () -> {
                    Label label = label(request);
                    request.redirect(
                        "/runs/%s/review?last=%s&repetition=%s"
                            .formatted(
                                label.run(),
                                URLEncoder.encode(label.id(), UTF_8),
                                label.repetition()),
                        HttpStatus.SEE_OTHER);
                  });
          if (refusal.isPresent()) {
            show(request, refusal);
          }
        });
    routes.post(
        "/runs/{id}/labels",
        request ->
            Forms.refusal(
                    request,
                    () -> {
                      Label label = label(request);
                      request.redirect(
                          Forms.rowPath(label.dataset(), label.id()) + "#labels",
                          HttpStatus.SEE_OTHER);
                    })
                .ifPresent(
                    why ->
                        Templates.message(
                            request,
                            "The label was not saved",
                            why + "\n\n" + Forms.text(request, "comment"))));
  }

  private Label label(Context request) {
    Forms.requireAtMost(request, ReviewQueue.MAX_COMMENT, "comment");
    String repetition = PageModel.parameter(request, "repetition");
    String label = Forms.text(request, "label");
    if (!repetition.matches("\\d{1,3}") || !label.matches("true|false")) {
      throw new InvalidInputException("The form is incomplete. Load the page again.");
    }
    LabelQueries.Position position =
        new LabelQueries.Position(
            PageModel.parameter(request, "row"), Integer.parseInt(repetition));
    return queue.label(
        request.pathParam("id"),
        new ReviewQueue.Given(
            position,
            label.equals("true"),
            Forms.text(request, "comment"),
            Forms.text(request, "draw")),
        Forms.caller(request));
  }

  private void show(Context request, Optional<String> refusal) {
    Run run = queries.runs().find(request.pathParam("id")).run();
    Caller caller = Forms.caller(request);
    Optional<ReviewQueue.Drawn> drawn = queue.next(run.id(), caller);
    RunReport progress = queries.runs().progress(run);
    Optional<Label> last =
        queries.labels().ofRow(run.dataset(), PageModel.parameter(request, "last")).stream()
            .filter(
                label ->
                    label.run().equals(run.id()) && Objects.equals(label.author(), caller.name()))
            .filter(
                label ->
                    String.valueOf(label.repetition())
                        .equals(PageModel.parameter(request, "repetition")))
            .findFirst();
    Templates.send(
        request,
        "review",
        Map.of(
            "run",
            run,
            "progress",
            progress,
            "review",
            queries.labels().review(progress),
            "drawn",
            drawn,
            "evidence",
            drawn.map(ReviewPages::parts),
            "trace",
            drawn.map(next -> next.evidence().traceUrl()).filter(ResultView::isLink),
            "last",
            last,
            "refusal",
            refusal,
            "comment",
            Forms.text(request, "comment")));
  }

  /** The question, the answer and its evidence. The stand-in for the verdict is not shown. */
  private static List<Part> parts(ReviewQueue.Drawn drawn) {
    Result blank =
        new Result(
            Outcome.SKIPPED, null, "", null, "", drawn.answer(), drawn.evidence(), List.of());
    return Stream.concat(Part.ofQuestion(drawn.question()).stream(), Part.ofResult(blank).stream())
        .toList();
  }
}
