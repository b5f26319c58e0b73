package dev.evalsync.ingest.slack.intake;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.slack.api.model.view.View;
import com.slack.api.model.view.ViewState;
import dev.evalsync.ingest.slack.replies.Place;
import dev.evalsync.schemas.Resources;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.FailureModes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The form in which a person describes an incident. Its layout is in incident-form.json. */
final class IncidentForm {
  static final String QUESTION = "question";
  static final String NOTE = "expected";
  private static final String ANSWER = "answer";
  private static final String FAILURE_MODE = "failure_mode";
  private static final String TRACE = "run";
  private static final String ANYWAY = "send_anyway";
  private static final String KEEP = "keep_contacts";
  private static final String EARLIER = "without_earlier";
  private static final int MAX_HINT = 2_000;
  private static final int MAX_INPUT = 3_000;
  private static final int MAX_OPTION = 75;
  private static final int MAX_OPTIONS = 100;

  private IncidentForm() {}

  static JsonNode view(Place place, Report known, FailureModes modes) {
    ObjectNode view = layout().put("private_metadata", place.json());
    ArrayNode blocks = view.withArrayProperty("blocks");
    if (known.turns().isEmpty()) {
      blocks.removeIf(block -> block.path("block_id").asText().equals(EARLIER));
    } else {
      String turns =
          known.turns().stream()
              .map(turn -> Texts.shorten(Texts.oneLine(turn.content()), 200))
              .collect(Collectors.joining(" → "));
      blocks
          .valueStream()
          .filter(block -> block.path("block_id").asText().equals(EARLIER))
          .forEach(
              block ->
                  block.<ObjectNode>require().set("hint", plain(Texts.shorten(turns, MAX_HINT))));
    }
    if (known.keepsContacts() != null) {
      element(view, KEEP).set("initial_options", element(view, KEEP).get("options"));
    }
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
        value(view, TRACE),
        null,
        ticked(view, KEEP));
  }

  static boolean sendAnyway(View view) {
    return ticked(view, ANYWAY);
  }

  static boolean withoutEarlier(View view) {
    return ticked(view, EARLIER);
  }

  private static boolean ticked(View view, String block) {
    return values(view, block)
        .map(ViewState.Value::getSelectedOptions)
        .anyMatch(ticked -> ticked != null && !ticked.isEmpty());
  }

  /**
   * Completes a submitted form: it restores each text that was cut to fit and not edited, and adds
   * a known trace.
   */
  static Report completed(Report sent, Report known) {
    BinaryOperator<String> whole =
        (shown, full) ->
            shown.endsWith("…")
                    && shown.length() > MAX_INPUT / 2
                    && full.startsWith(shown.substring(0, shown.length() - 1))
                ? full
                : shown;
    return new Report(
        whole.apply(sent.question(), known.question()),
        whole.apply(sent.answer(), known.answer()),
        whole.apply(sent.note(), known.note()),
        sent.failureMode(),
        sent.trace().isBlank() ? known.trace() : sent.trace(),
        null,
        sent.keepsContacts());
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
