package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.http.NoReplyException;
import dev.evalsync.http.WebClient;
import dev.evalsync.judge.models.Attempt.Failed;
import dev.evalsync.judge.models.CallFailedException.Blame;
import dev.evalsync.schemas.json.Json;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Sends a request, and sorts its outcome by whose fault it is and whether a retry can help. A
 * refusal that is not known here is {@link Blame#UNCLEAR}, and {@link ServerHealth} then finds out
 * whether every request gets it.
 *
 * @param model the name of the model; empty for a team's own service, which need not reply with
 *     JSON and whose 403 or 404 may be about one row
 */
record ReplyClassifier(WebClient client, Optional<String> model) {
  private static final Set<Integer> OVERLOADED = Set.of(502, 503, 504, 529);
  private static final List<String> QUOTA_SPENT =
      List.of(
          "insufficient_quota",
          "credit_balance_exhausted",
          "spend_limit",
          "usage_limit_exceeded",
          "credit balance is too low",
          "API usage limits");

  Attempt post(String body) {
    try {
      long start = System.nanoTime();
      HttpReply reply = client.send("POST", "", body);
      Duration took = Duration.ofNanos(System.nanoTime() - start);
      if (!reply.succeeded()) {
        return refusal(reply);
      }
      return model.isPresent()
          ? fromModel(reply, took)
          : new Attempt.Answered(reply.body(), MissingNode.getInstance(), took);
    } catch (NoReplyException e) {
      return switch (e.reason()) {
        case UNREACHABLE -> noReply(Blame.OUTAGE, "unreachable", e);
        case TIMED_OUT -> noReply(Blame.UNCLEAR, "timeout", e);
        case CUT_OFF -> noReply(Blame.UNCLEAR, "connection_lost", e);
        case TOO_LARGE -> noReply(Blame.UNCLEAR, "too_large", e);
      };
    }
  }

  private static Failed noReply(Blame blame, String cause, NoReplyException error) {
    boolean retryable = error.reason() != NoReplyException.Reason.TOO_LARGE;
    return new Failed(blame, cause, error.getMessage(), retryable, Optional.empty());
  }

  /** A model server's 200 can hold an error, or a gateway's web page. */
  private Attempt fromModel(HttpReply reply, Duration took) {
    JsonNode whole = reply.json();
    List<StreamedReply.Frame> frames =
        whole.isObject() ? List.of() : StreamedReply.frames(reply.body());
    JsonNode json = frames.isEmpty() ? whole : StreamedReply.join(frames);
    if (!json.isObject()) {
      String message =
          "%s did not answer with a JSON object; check base_url: %s"
              .formatted(client.address(), client.quote(reply.body()));
      return new Failed(Blame.UNCLEAR, "unreadable", message, true, Optional.empty());
    }
    JsonNode choice = json.path("choices").path(0);
    JsonNode error = json.hasNonNull("error") ? json.path("error") : choice.path("error");
    if (Json.isBlank(error) && !choice.path("finish_reason").asText().equals("error")) {
      return new Attempt.Answered(reply.body(), json, took);
    }
    int code = error.path("code").asInt();
    return refusal(
        new HttpReply(code >= 400 && code < 600 ? code : 500, reply.body(), reply.headers()));
  }

  private Failed refusal(HttpReply reply) {
    int status = reply.status();
    String body = reply.body();
    if (status == 402
        || ((status == 429 || status == 400) && QUOTA_SPENT.stream().anyMatch(body::contains))) {
      return failed(reply, Blame.OUTAGE, "quota", "The quota is spent. ");
    }
    // Azure's content filter, and OpenRouter's moderation.
    if ((status == 400 && body.contains("content_filter"))
        || (status == 403 && (body.contains("moderation") || body.contains("flagged")))) {
      return failed(reply, Blame.ROW, "refused", "");
    }
    if (status == 401 || (status == 403 && model.isPresent())) {
      return failed(reply, Blame.OUTAGE, "refused_key", adviceOnKey());
    }
    if (status / 100 == 3) {
      String advice = "A key is never sent on to another address; configure the final one. ";
      return failed(reply, Blame.OUTAGE, "redirected", advice);
    }
    if ((status == 404 || status == 410) && model.isPresent()) {
      String advice =
          "The model \"%s\" was not found, and may be retired. Check base_url and model. ";
      return failed(reply, Blame.OUTAGE, "not_found", advice.formatted(model.get()));
    }
    // OpenAI answers 429 to a request that alone exceeds the limit, however long one waits.
    if (status == 429 && !body.contains("Request too large")) {
      boolean refusesRetry = reply.header("x-should-retry").filter("false"::equals).isPresent();
      return failed(reply, refusesRetry ? Blame.UNCLEAR : Blame.BUSY, "rate_limited", "");
    }
    String cause =
        OVERLOADED.contains(status)
            ? CallFailedException.OVERLOADED
            : status >= 500 ? "server_error" : CallFailedException.REJECTED;
    return failed(reply, Blame.UNCLEAR, cause, "");
  }

  /** The reply as the refusal of one request, with no advice about keys or quotas. */
  Failed rejection(HttpReply reply) {
    return failed(reply, Blame.ROW, CallFailedException.REJECTED, "");
  }

  private String adviceOnKey() {
    String setting = model.isPresent() ? "api_key_env" : "headers_env";
    return client.address().secrets().isEmpty()
        ? "No key was sent. Put the key in an environment variable, and name that variable with %s. "
            .formatted(setting)
        : "The key was refused; check " + setting + ". ";
  }

  private Failed failed(HttpReply reply, Blame blame, String cause, String advice) {
    String said = client.quote(reply.body());
    String message = advice + client.address() + " answered " + reply.status() + ": " + said;
    boolean mayPass =
        reply
            .header("x-should-retry")
            .map(Boolean::parseBoolean)
            .orElse(reply.isTransientFailure() || reply.status() == 409);
    // A 429 is never retried here: the caller's OutagePolicy waits for it.
    boolean retryable = blame == Blame.UNCLEAR && reply.status() != 429 && mayPass;
    return new Failed(blame, cause, message, retryable, Optional.of(reply));
  }
}
