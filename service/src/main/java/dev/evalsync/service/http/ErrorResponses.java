package dev.evalsync.service.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.dashboard.pages.Templates;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.NotFoundException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.RowChangedException;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.javalin.http.HttpStatus;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns every failure of a request into an RFC 9457 problem document, or a page for a person. */
final class ErrorResponses {
  private static final Logger LOG = LoggerFactory.getLogger(ErrorResponses.class);

  private static final Pattern FOR_PROGRAMS = Pattern.compile("/(api|hooks)/.*|/healthz|/readyz");

  private ErrorResponses() {}

  static void register(RoutesConfig routes) {
    routes.exception(
        NotFoundException.class,
        (e, request) -> send(request, HttpStatus.NOT_FOUND, e.getMessage()));
    routes.exception(
        InvalidInputException.class,
        (e, request) -> send(request, HttpStatus.BAD_REQUEST, e.getMessage()));
    routes.exception(
        RowChangedException.class,
        (e, request) -> send(request, HttpStatus.PRECONDITION_FAILED, e.getMessage()));
    routes.exception(
        CannotFinishException.class,
        (e, request) ->
            send(
                request.header("Retry-After", "2"),
                HttpStatus.SERVICE_UNAVAILABLE,
                e.getMessage()));
    routes.exception(
        HttpResponseException.class,
        (e, request) -> send(request, HttpStatus.forStatus(e.getStatus()), e.getMessage()));
    routes.exception(
        Exception.class,
        (e, request) -> {
          LOG.error("{} {} failed", request.method(), Texts.oneLine(request.path()), e);
          send(
              request,
              HttpStatus.INTERNAL_SERVER_ERROR,
              "evalsync failed unexpectedly; its log has the cause.");
        });
  }

  private static void send(Context request, HttpStatus status, @Nullable String detail) {
    if (!FOR_PROGRAMS.matcher(request.path()).matches()
        && requireNonNullElse(request.header("Accept"), "").contains("text/html")) {
      Templates.message(
          request.status(status), status.getMessage(), requireNonNullElse(detail, ""));
      return;
    }
    ObjectNode problem =
        Json.object()
            .put("type", "about:blank")
            .put("title", status.getMessage())
            .put("status", status.getCode())
            .put("detail", detail);
    request
        .status(status)
        .contentType("application/problem+json")
        .result(Json.write(problem).getBytes(UTF_8));
  }
}
