package dev.evalsync.ingest.slack.intake;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.slack.api.model.view.View;
import com.slack.api.model.view.ViewState;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Resources;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.rows.FailureModes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The form in which a person describes an incident. Its layout is in incident-form.json. */
final class IncidentForm {
  static final String QUESTION = "question";
  static final String NOTE = "expected";
  private static final String ANSWER = "answer";
  private static final String FAILURE_MODE = "failure_mode";
  private static final String TRACE = "run";
  private static final String ANYWAY = "send_anyway";
  private static final int MAX_INPUT = 3_000;
  private static final int MAX_OPTION = 75;
  private static final int MAX_OPTIONS = 100;

  private IncidentForm() {}

  /**
   * Where a form was opened, which a submission does not say by itself.
   *
   * @param ts the message, unless the slash command opened it
   */
  record Place(String form, String channel, @Nullable String ts, @Nullable String threadTs) {
    Place(String channel, @Nullable String ts, @Nullable String threadTs) {
      this(UUID.randomUUID().toString().substring(24), channel, ts, threadTs);
    }

    static Place of(View view) {
      try {
        return RecordJson.parse(
            requireNonNullElse(view.getPrivateMetadata(), "{}").getBytes(UTF_8), Place.class);
      } catch (IOException e) {
        throw new InvalidInputException("This is not a form that evalsync opened.", e);
      }
    }
  }

  static JsonNode view(Place place, Report known, FailureModes modes) {
    ObjectNode view = layout().put("private_metadata", new String(RecordJson.bytes(place), UTF_8));
    prefill(view, QUESTION, known.question());
    prefill(view, ANSWER, known.answer());
    prefill(view, NOTE, known.note());
    prefill(view, TRACE, known.trace());
    ObjectNode select = element(view, FAILURE_MODE);
    Stream<String> offered =
        modes.meanings().keySet().stream().filter(mode -> mode.length() <= MAX_OPTION);
    for (String mode : offered.limit(MAX_OPTIONS).toList()) {
      ObjectNode option = select.withArrayProperty("options").addObject().put("value", mode);
      option.set("text", plain(mode));
      if (mode.equals(known.failureMode())) {
        select.set("initial_option", option);
      }
    }
    return view;
  }

  /** A dialog that only shows a message. */
  static JsonNode notice(String text) {
    ObjectNode view = layout().retain("type", "title", "close");
    view.putArray("blocks").addObject().put("type", "section").set("text", plain(text));
    return view;
  }

  /** What was filled in, not yet masked. A form's values are plain text, with no markup. */
  static Report read(View view) {
    return new Report(
        value(view, QUESTION),
        value(view, ANSWER),
        value(view, NOTE),
        value(view, FAILURE_MODE),
        value(view, TRACE));
  }

  static boolean sendAnyway(View view) {
    return values(view, ANYWAY)
        .map(ViewState.Value::getSelectedOptions)
        .anyMatch(ticked -> ticked != null && !ticked.isEmpty());
  }

  /**
   * Completes a submitted form: it restores each text that was cut to fit and not edited, and adds
   * a known trace.
   */
  static Report completed(Report sent, Report known) {
    BinaryOperator<String> whole =
        (shown, full) -> shown.equals(Texts.shorten(full, MAX_INPUT)) ? full : shown;
    return new Report(
        whole.apply(sent.question(), known.question()),
        whole.apply(sent.answer(), known.answer()),
        whole.apply(sent.note(), known.note()),
        sent.failureMode(),
        sent.trace().isBlank() ? known.trace() : sent.trace());
  }

  private static String value(View view, String block) {
    return values(view, block)
        .map(
            value ->
                value.getSelectedOption() != null
                    ? value.getSelectedOption().getValue()
                    : value.getValue())
        .filter(Objects::nonNull)
        .findFirst()
        .orElse("")
        .strip();
  }

  private static Stream<ViewState.Value> values(View view, String block) {
    return Optional.ofNullable(view.getState())
        .map(ViewState::getValues)
        .map(blocks -> blocks.get(block))
        .stream()
        .flatMap(actions -> actions.values().stream())
        .filter(Objects::nonNull);
  }

  private static ObjectNode layout() {
    try {
      return (ObjectNode) Json.parse(Resources.text(IncidentForm.class, "incident-form.json"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static ObjectNode element(ObjectNode view, String id) {
    return view.findParents("action_id").stream()
        .filter(element -> element.path("action_id").asText().equals(id))
        .map(ObjectNode.class::cast)
        .findFirst()
        .orElseThrow();
  }

  private static void prefill(ObjectNode view, String id, String text) {
    if (!text.isBlank()) {
      element(view, id).put("initial_value", Texts.shorten(text, MAX_INPUT));
    }
  }

  private static ObjectNode plain(String text) {
    return Json.object().put("type", "plain_text").put("text", text);
  }
}
