package dev.evalsync.dashboard.pages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.NotFoundException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Caller;
import dev.evalsync.schemas.rows.RowChangedException;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.javalin.http.HttpStatus;
import java.net.URLEncoder;
import java.util.Optional;
import java.util.stream.Stream;

/** What the pages' forms have in common. */
final class Forms {
  private Forms() {}

  /** A field's text, with plain line ends and no outer white space; empty if it was not sent. */
  static String text(Context request, String name) {
    return requireNonNullElse(request.formParam(name), "").replace("\r\n", "\n").strip();
  }

  /** Refuses a form in which one of these fields is longer than {@code longest}. */
  static void requireAtMost(Context request, int longest, String... names) {
    if (Stream.of(names).anyMatch(name -> text(request, name).length() > longest)) {
      throw new InvalidInputException(
          "A text here may have at most " + Texts.count(longest, "character") + ". Shorten it.");
    }
  }

  static Caller caller(Context request) {
    return Caller.of(request.attribute(Caller.ATTRIBUTE));
  }

  static String rowPath(String dataset, String id) {
    return "/datasets/" + dataset + "/row?id=" + URLEncoder.encode(id, UTF_8);
  }

  /**
   * Does a form's work. If that is refused, it sets the status and returns the reason, so that the
   * form can be shown again.
   */
  static Optional<String> refusal(Context request, Runnable work) {
    try {
      work.run();
      return Optional.empty();
    } catch (RowChangedException e) {
      request.status(HttpStatus.PRECONDITION_FAILED);
      return Optional.of("Someone else changed this row meanwhile, so nothing was saved.");
    } catch (HttpResponseException e) {
      return refused(request, e.getStatus(), e);
    } catch (InvalidInputException e) {
      return refused(
          request,
          (e instanceof NotFoundException ? HttpStatus.NOT_FOUND : HttpStatus.BAD_REQUEST)
              .getCode(),
          e);

    } catch (CannotFinishException e) {
      return refused(request, HttpStatus.SERVICE_UNAVAILABLE.getCode(), e);
    }
  }

  private static Optional<String> refused(Context request, int status, RuntimeException cause) {
    request.status(status);
    return Optional.of(String.valueOf(cause.getMessage()));
  }
}
