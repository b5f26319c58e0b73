package dev.evalsync.dashboard.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.evalsync.dashboard.edit.Applied;
import dev.evalsync.dashboard.edit.EditableRow;
import dev.evalsync.dashboard.edit.RowEditor;
import dev.evalsync.dashboard.query.LabelQueries;
import dev.evalsync.dashboard.query.Queries;
import dev.evalsync.dashboard.review.ReviewQueue;
import dev.evalsync.judge.calibration.LabelRows;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.events.Label;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.RequestBody;
import dev.evalsync.schemas.rows.Caller;
import dev.evalsync.schemas.rows.RowEdit;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** The API's routes for what people do: edit a row, and label results. */
public record WorkRoutes(Queries queries, RowEditor editor, ReviewQueue review) {
  private static final String ROW = "/api/v1/datasets/{dataset}/examples/{id}";
  private static final Map<String, RowEdit.Settle> WAYS =
      Map.of("take-note", RowEdit.Settle.TAKE_NOTE, "pin", RowEdit.Settle.PIN);

  public void register(RoutesConfig routes) {
    routes.get(
        ROW,
        request -> {
          EditableRow row = editor.open(dataset(request), request.pathParam("id"));
          ApiRoutes.send(
              request.header("ETag", row.entityTag()).header("Cache-Control", "no-store"),
              row.stored().example());
        });
    routes.patch(ROW, this::edit);
    routes.get("/api/v1/runs/{id}/review", this::next);
    routes.post("/api/v1/runs/{id}/labels", this::label);
    routes.get("/api/v1/datasets/{dataset}/labels", this::labels);
  }

  private void edit(Context request) throws IOException {
    String dataset = dataset(request);
    RequestBody body = RequestBody.of(request.body(), "notes", "expected", "tags", "settle");
    RowEdit edit =
        new RowEdit(
            body.text("notes", RowEditor.MAX_TEXT).orElse(null),
            body.text("expected", RowEditor.MAX_TEXT).orElse(null),
            body.names("tags", 200).orElse(null),
            body.text("settle", 100).map(WorkRoutes::settle).orElse(null),
            List.of());
    if (edit.typed().isEmpty()) {
      throw new InvalidInputException(
          "The body changes nothing. Give notes, expected, tags or settle; an empty text clears a"
              + " note.");
    }
    String ifMatch = requireNonNullElse(request.header("If-Match"), "*");
    Applied applied =
        editor.edit(
            dataset,
            request.pathParam("id"),
            edit,
            row -> matches(ifMatch, row.entityTag()),
            Caller.of(request.attribute(Caller.ATTRIBUTE)));
    ApiRoutes.send(request.status(HttpStatus.ACCEPTED), Map.of("applied", applied));
  }

  /** Reads the word for a way to settle a row. */
  public static RowEdit.Settle settle(String word) {
    return Optional.ofNullable(WAYS.get(word))
        .orElseThrow(() -> new InvalidInputException("settle must be take-note or pin."));
  }

  /** A proxy that compresses replies may mark the tag as weak, or add to it. */
  private static boolean matches(String ifMatch, String tag) {
    return ifMatch.strip().equals("*") || ifMatch.contains(tag.replace("\"", ""));
  }

  private void next(Context request) throws IOException {
    Optional<ReviewQueue.Drawn> drawn =
        review.next(request.pathParam("id"), Caller.of(request.attribute(Caller.ATTRIBUTE)));
    request.header("Cache-Control", "no-store");
    if (drawn.isPresent()) {
      ApiRoutes.send(request, drawn.get());
    } else {
      request.status(HttpStatus.NO_CONTENT);
    }
  }

  private void label(Context request) throws IOException {
    RequestBody body =
        RequestBody.of(request.body(), "id", "repetition", "label", "comment", "draw");
    Supplier<InvalidInputException> incomplete =
        () ->
            new InvalidInputException(
                "A label needs id, repetition and label, as in"
                    + " {\"id\":\"a\",\"repetition\":0,\"label\":true}.");
    ReviewQueue.Given given =
        new ReviewQueue.Given(
            new LabelQueries.Position(
                body.text("id", RowEditor.MAX_TEXT).orElseThrow(incomplete),
                body.index("repetition").orElseThrow(incomplete)),
            body.flag("label").orElseThrow(incomplete),
            body.text("comment", ReviewQueue.MAX_COMMENT).orElse(null),
            body.text("draw", 100).orElse(null));
    Label label =
        review.label(
            request.pathParam("id"), given, Caller.of(request.attribute(Caller.ATTRIBUTE)));
    ApiRoutes.send(
        request.status(HttpStatus.ACCEPTED),
        Map.of("drawn", label.drawn(), "judged", label.result().outcome()));
  }

  private void labels(Context request) {
    String dataset = dataset(request);
    String lines =
        LabelRows.toJson(queries.labels().ofDataset(dataset)).stream()
            .map(line -> Json.write(line) + "\n")
            .collect(Collectors.joining());
    request
        .header("Content-Disposition", "attachment; filename=\"" + dataset + "-labels.jsonl\"")
        .contentType("application/x-ndjson")
        .result(lines.getBytes(UTF_8));
  }

  private String dataset(Context request) {
    return queries.datasets().require(request.pathParam("dataset"));
  }
}
