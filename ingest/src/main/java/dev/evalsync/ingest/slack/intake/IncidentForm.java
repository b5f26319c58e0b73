package dev.evalsync.ingest.slack.intake;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.slack.api.model.view.View;
import com.slack.api.model.view.ViewState;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.Records;
import dev.evalsync.schemas.rows.FailureModes;
import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The form in which a person describes an incident. */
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
        return Records.parse(
            requireNonNullElse(view.getPrivateMetadata(), "{}").getBytes(UTF_8), Place.class);
      } catch (IOException e) {
        throw new InvalidInputException("This is not a form that evalsync opened.", e);
      }
    }
  }

  static JsonNode view(Place place, Report known, FailureModes modes) {
    ObjectNode view =
        modal()
            .put("callback_id", "evalsync_incident")
            .put("private_metadata", new String(Records.bytes(place), UTF_8));
    view.set("submit", plain("Add"));
    ArrayNode blocks = view.putArray("blocks");
    addInput(
        blocks,
        QUESTION,
        "Question",
        "What was asked, word for word.",
        text(known.question(), true));
    addInput(
        blocks,
        ANSWER,
        "Bad answer",
        "With it, I can check that the row catches the bug.",
        text(known.answer(), true));
    addInput(
        blocks,
        NOTE,
        "What should have happened",
        "The judge goes by this. Name the fact that decides it.",
        text(known.note(), true));
    ObjectNode select = Json.object().put("type", "static_select");
    modes.meanings().keySet().stream()
        .filter(mode -> mode.length() <= MAX_OPTION)
        .limit(MAX_OPTIONS)
        .forEach(
            mode -> {
              select.withArrayProperty("options").add(option(mode, mode));
              if (mode.equals(known.failureMode())) {
                select.set("initial_option", option(mode, mode));
              }
            });
    addInput(
        blocks,
        FAILURE_MODE,
        "Failure mode",
        "The kind of fault that the judge looks for.",
        select);
    addInput(
        blocks,
        TRACE,
        "Trace id",
        "The id of the failing run, or a link to it.",
        text(known.trace(), false));
    ObjectNode anyway = Json.object().put("type", "checkboxes");
    anyway.putArray("options").add(option("Send it anyway", ANYWAY));
    addInput(
        blocks,
        ANYWAY,
        "If there is advice on the wording",
        "The row is added as you wrote it.",
        anyway);
    return view;
  }

  /** A dialog that only shows a message. */
  static JsonNode notice(String text) {
    ObjectNode view = modal();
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
        .anyMatch(
            value -> value.getSelectedOptions() != null && !value.getSelectedOptions().isEmpty());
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

  private static ObjectNode modal() {
    ObjectNode view = Json.object().put("type", "modal");
    view.set("title", plain("Add a regression test"));
    return view.set("close", plain("Close"));
  }

  private static void addInput(
      ArrayNode blocks, String id, String label, String hint, ObjectNode element) {
    ObjectNode block = blocks.addObject().put("type", "input").put("block_id", id);
    block.put("optional", !id.equals(QUESTION) && !id.equals(NOTE));
    block.set("label", plain(label));
    block.set("hint", plain(hint));
    block.set("element", element.put("action_id", id));
  }

  private static ObjectNode text(String initial, boolean multiline) {
    ObjectNode element = Json.object().put("type", "plain_text_input").put("multiline", multiline);
    return initial.isBlank()
        ? element
        : element.put("initial_value", Texts.shorten(initial, MAX_INPUT));
  }

  private static ObjectNode option(String label, String value) {
    return Json.object().put("value", value).set("text", plain(label));
  }

  private static ObjectNode plain(String text) {
    return Json.object().put("type", "plain_text").put("text", text);
  }
}
