package dev.evalsync.judge.graders;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.formats.columns.JsonPaths;
import dev.evalsync.judge.conversation.Conversation;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.judge.text.Grounding;
import dev.evalsync.judge.text.TokenizedText;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Gathers what an answer may rest on, and has the local judge test its claims against that. */
final class GroundingCheck {
  // A question of this many words holds material to answer from.
  private static final int SOURCE_WORDS = 25;
  // Other inputs do from this many, which a language or a plan's name does not reach.
  private static final int BACKGROUND_WORDS = 5;
  // "Yes, that is right" asserts what the question asked, which the rules can't test.
  private static final int BARE_YES_WORDS = 6;

  private final Example row;
  private final Answer answer;
  private final TokenizedText inputs;
  private final TokenizedText reply;
  private final LocalFindings findings;
  private final String retrieved;
  private final ObjectNode question = Json.object();

  /** The inputs other than the question and ids, such as a document or a customer's record. */
  private final ObjectNode background = Json.object();

  GroundingCheck(
      Example row,
      Answer answer,
      TokenizedText inputs,
      TokenizedText reply,
      LocalFindings findings) {
    this.row = row;
    this.answer = answer;
    this.inputs = inputs;
    this.reply = reply;
    this.findings = findings;
    this.retrieved =
        lines(
            Stream.concat(
                answer.context().stream().map(passage -> withKeys(TextNode.valueOf(passage))),
                answer.toolCalls().stream().map(call -> withKeys(call.result()))));
    ObjectNode content = Json.object().setAll(row.inputs());
    content.properties().removeIf(input -> Conversation.isIdKey(input.getKey()));
    content.forEachEntry(
        (key, value) -> {
          boolean asks =
              content.size() == 1
                  || Conversation.isQuestionKey(key)
                  || value.asText().strip().endsWith("?");
          (asks ? question : background).set(key, value);
        });
  }

  /** The retrieved context and the tools' results. */
  TokenizedText retrieved() {
    return TokenizedText.of(retrieved);
  }

  /** Does nothing if the row has no material that the answer must rest on. */
  void check(String criteria) {
    if (retrieved.isBlank() && !restsOnInputs()) {
      return;
    }
    JsonNode json = Json.parseOrMissing(answer.text());
    Grounding.Findings found =
        Grounding.of(
            json.isContainerNode() ? Json.valuesText(json) : answer.text(),
            inputs,
            sources(criteria),
            lines(
                answer.toolCalls().stream()
                    .map(
                        call ->
                            call.name().replace('_', ' ') + "\n" + withKeys(call.arguments()))));
    findings.fault("has no support in the inputs or context for ", found.unsupported());
    findings.fault("says the opposite of its sources in ", found.contradicted());
    findings.notJudged("what only its own tool calls hold, ", found.ownFacts());

    if (!found.wordsTested()) {
      findings.met("has support in the inputs or context for ", found.facts());
      findings.notJudged("its claims, apart from names and numbers");
    } else if (found.claims() > 0) {
      findings.met(
          "has support in the inputs or context for the wording of "
              + (found.claims() == 1 ? "its one claim" : "its " + found.claims() + " claims"));
      findings.met("was not tested for the short clauses ", found.untested());
      if (found.claims() + found.untested().size() > 2) {
        findings.weaklyGrounded();
      }
    } else if (found.untested().isEmpty()
        && !retrieved.isBlank()
        && reply.length() > 0
        && (reply.yesOrNo().isEmpty() || reply.length() > BARE_YES_WORDS)) {
      findings.noClaim();
    }
  }

  /** With a reference and no context, the answer may come from memory. */
  private boolean restsOnInputs() {
    if (row.hasReference() || !row.criteria().failureMode().equals(Optional.of("grounding"))) {
      return false;
    }
    TokenizedText besides = TokenizedText.of(Json.valuesText(background));
    return besides.length() >= BACKGROUND_WORDS
        || besides.text().matches("(?s).*\\d.*")
        || questionHoldsMaterial();
  }

  /** Beside retrieved context, a question of a few sentences is still only a question. */
  private boolean questionHoldsMaterial() {
    TokenizedText asked = TokenizedText.of(Json.valuesText(question));
    return retrieved.isBlank()
        ? asked.length() >= SOURCE_WORDS || asked.statesFactsBesideQuestion()
        : asked.length() >= 3 * SOURCE_WORDS;
  }

  private String sources(String criteria) {
    String instructions =
        lines(
            answer.messages().stream()
                .filter(message -> !message.path("role").asText().matches("user|assistant"))
                .map(message -> Json.valuesText(message.path("content"))));
    return lines(
        Stream.of(
            retrieved,
            instructions,
            Json.valuesText(row.reference()),
            criteria,
            withKeys(background),
            questionHoldsMaterial() ? withKeys(question) : ""));
  }

  private static String lines(Stream<String> texts) {
    return texts.collect(Collectors.joining("\n"));
  }

  /** JSON as lines of words, in which a key such as "outdoor_seating" says as much as its value. */
  private static String withKeys(JsonNode json) {
    JsonNode value = JsonPaths.unpacked(json);
    if (value.isObject()) {
      // An object's plain fields belong together, as the words of one sentence do.
      StringJoiner plain = new StringJoiner(", ");
      StringBuilder nested = new StringBuilder();
      value.forEachEntry(
          (key, field) -> {
            String name = key.replaceAll("_|(?<=[a-z])(?=[A-Z])", " ");
            if (field.isContainerNode()) {
              nested.append('\n').append(name).append(": ").append(withKeys(field));
            } else {
              plain.add(
                  field.isBoolean() || field.isNull()
                      ? (field.booleanValue() ? "" : "no ") + name
                      : name + ": " + withKeys(field));
            }
          });
      return plain + nested.toString();
    }
    return value.isArray()
        ? lines(value.valueStream().map(GroundingCheck::withKeys))
        : Json.valuesText(value);
  }
}
