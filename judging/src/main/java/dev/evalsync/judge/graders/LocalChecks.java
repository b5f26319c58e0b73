package dev.evalsync.judge.graders;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.formats.columns.JsonPaths;
import dev.evalsync.judge.models.ToolCall;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.judge.text.Fact;
import dev.evalsync.judge.text.Grounding;
import dev.evalsync.judge.text.NamedTool;
import dev.evalsync.judge.text.NoteParts;
import dev.evalsync.judge.text.ReferenceMatch;
import dev.evalsync.judge.text.TokenizedText;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs the local judge's checks on one answer, which passes if all that apply to it hold. */
final class LocalChecks {
  private static final Pattern WANTS_YES_OR_NO =
      Pattern.compile(
          "(?i)(?<!not )(?<!n't )(?<!never )\\b(?:be|is|say|says|answer|answers)(?: an?)?"
              + " [\"']?(yes|no)[\"']?\\s*(?:[.,;:!]|$)");
  private static final Pattern OFFERS_CHOICE = Pattern.compile("\\bor\\b");
  // Inputs of this many words hold material to answer from, and not only a question.
  private static final int SOURCE_WORDS = 25;
  // "Yes, that is right" asserts what the question asked, which the rules can't test.
  private static final int BARE_YES_WORDS = 6;

  private final Example row;
  private final Answer answer;
  private final String criteria;
  private final List<String> unclear;
  private final TokenizedText inputs;
  private final TokenizedText reply;
  private final String retrieved;
  private final LocalFindings findings = new LocalFindings();
  private final List<String> judged = new ArrayList<>();

  LocalChecks(Example row, Answer answer) {
    this.row = row;
    this.answer = answer;
    NoteParts.Reading note =
        NoteParts.read(
            Stream.of(row.criteria().expectedBehavior(), row.criteria().evaluationCriteria())
                .flatMap(Optional::stream)
                .collect(Collectors.joining("\n")));
    this.criteria = note.plain();
    this.unclear = note.unclear();
    this.inputs = TokenizedText.of(Json.valuesText(row.inputs()));
    this.reply = TokenizedText.of(answer.text());
    this.retrieved =
        Stream.concat(
                answer.context().stream().map(passage -> withKeys(TextNode.valueOf(passage))),
                answer.toolCalls().stream().map(call -> withKeys(call.result())))
            .collect(Collectors.joining("\n"));
  }

  Grade grade() {
    if (row.hasReference()) {
      checkReference();
    }
    if (!criteria.isEmpty()) {
      checkYesOrNo();
      List<NamedTool> tools =
          NamedTool.in(
              criteria,
              hasFailureMode("tool-selection"),
              answer.toolCalls().stream().map(ToolCall::name).toList());
      new ToolDemands(tools, answer.toolCalls(), findings).check();
      tools.forEach(tool -> judged.add(tool.name()));
      checkCriteria(tools);
      findings.notJudged("", NoteParts.without(criteria, judged));
    }
    unclear.forEach(this::leaveUnjudged);
    row.criteria()
        .failureMode()
        .filter(
            mode ->
                !mode.equals("grounding") && !(mode.equals("tool-selection") && !judged.isEmpty()))
        .ifPresent(mode -> findings.notJudged("the failure mode ", List.of(mode)));
    if (hasSources()) {
      checkGrounding();
    }
    return findings.grade();
  }

  /** If the answer has anything that such a sentence names, the sentence may well forbid it. */
  private void leaveUnjudged(String sentence) {
    findings.notJudged("", List.of(sentence));
    boolean named =
        answer.toolCalls().stream()
                .anyMatch(call -> sentence.contains(call.name()) && !criteria.contains(call.name()))
            || Fact.demandedBy(TokenizedText.of(sentence), List.of(inputs, reply), true).stream()
                .anyMatch(
                    fact ->
                        fact.isAffirmedIn(reply)
                            && !fact.isMentionedIn(inputs)
                            && !fact.isMentionedIn(
                                TokenizedText.of(
                                    criteria + "\n" + Json.valuesText(row.reference()))));
    if (named) {
      findings.undecided();
    }
  }

  private void checkReference() {
    ReferenceMatch match = new ReferenceMatch(inputs, reply);
    for (JsonNode reference : References.of(row)) {
      if (gives(match, reference)) {
        findings.met("gives the reference " + References.shown(Json.text(reference)));
        findings.notJudged("the reference's words ", match.notGiven(Json.text(reference)));
        return;
      }
    }
    findings.fault("does not give the reference " + References.shown(References.texts(row)));
  }

  /** A reference with several parts needs them all. */
  private boolean gives(ReferenceMatch match, JsonNode reference) {
    if (reference.isBoolean() && reply.yesOrNo().isPresent()) {
      return reply.yesOrNo().get() == reference.booleanValue();
    }
    return reference.isContainerNode()
        ? reference.valueStream().allMatch(part -> Json.isBlank(part) || gives(match, part))
        : match.gives(Json.text(reference));
  }

  private void checkYesOrNo() {
    Matcher wanted = WANTS_YES_OR_NO.matcher(criteria);
    Optional<Boolean> yes =
        wanted.find()
            ? Optional.of(wanted.group(1).equalsIgnoreCase("yes"))
            : TokenizedText.of(criteria).yesOrNo();
    if (yes.isPresent() && reply.yesOrNo().isPresent()) {
      String word = yes.get() ? "yes" : "no";
      judged.add(word);
      if (yes.equals(reply.yesOrNo())) {
        findings.met("says " + word + ", as the criteria do");
      } else {
        findings.fault("says " + (yes.get() ? "no" : "yes") + " where the criteria say " + word);
      }
    }
  }

  private void checkCriteria(List<NamedTool> tools) {
    // A tool's name, and how often it is called, are nothing that the answer must say.
    String demands =
        tools.isEmpty()
            ? criteria
            : criteria.replaceAll(
                tools.stream()
                    .map(tool -> Pattern.quote(tool.name()))
                    .collect(Collectors.joining("|", "\\b(?:", ")\\b|\\b(?:twice|\\w+ times)\\b")),
                "it");
    List<Fact> facts =
        Fact.demandedBy(
            TokenizedText.of(demands),
            List.of(inputs, TokenizedText.of(retrieved), reply),
            reply.length() > 0);
    TokenizedText said =
        answer.toolCalls().isEmpty()
            ? reply
            : TokenizedText.of(answer.text() + "\n" + arguments(Json::valuesText));
    // What the question names need not be repeated, unless it offers a choice.
    boolean choice = OFFERS_CHOICE.matcher(inputs.text()).find();
    List<Fact> demanded = where(facts, fact -> !fact.negated());
    List<Fact> wanted = where(demanded, fact -> choice || !fact.isMentionedIn(inputs));
    // In "calls get_quote with ACME", the name must be among the arguments.
    String passed =
        tools.stream()
            .filter(
                tool ->
                    !tool.forbidden() && tool.after().matches("(?s)(?:tool )?(?:with|for|on)\\b.*"))
            .map(tool -> tool.after().split("[,;] | and ")[0])
            .collect(Collectors.joining("\n"));
    Predicate<Fact> isArgument =
        fact ->
            !passed.isEmpty()
                && !answer.toolCalls().isEmpty()
                && fact.isMentionedIn(TokenizedText.of(passed));
    checkWanted(where(demanded, isArgument), TokenizedText.of(arguments(Json::valuesText)));
    checkWanted(where(wanted, isArgument.negate()), said);

    // "Must not call Acme bankrupt" does not forbid naming Acme, whom the question is about.
    TokenizedText subject = asText(Fact.in(inputs, List.of(reply)).stream().limit(choice ? 0 : 1));
    TokenizedText allowed = asText(demanded.stream());
    List<Fact> forbidden =
        where(
            facts,
            fact -> fact.negated() && !fact.isMentionedIn(subject) && !fact.isMentionedIn(allowed));
    Stream.concat(wanted.stream(), forbidden.stream()).map(Fact::toString).forEach(judged::add);
    List<Fact> asserted = where(forbidden, fact -> fact.isAffirmedIn(said));
    findings.fault("asserts what the criteria deny: ", asserted);
    findings.met("does not assert ", forbidden);
  }

  private void checkWanted(List<Fact> wanted, TokenizedText said) {
    List<Fact> given = where(wanted, fact -> fact.isAffirmedIn(said));
    Predicate<Fact> covered =
        fact ->
            given.stream().anyMatch(other -> other.equals(fact) || areAlternatives(fact, other));
    List<Fact> lacking = where(wanted, covered.negate());
    if (lacking.isEmpty()) {
      findings.met("carries the criteria's ", given);
    }
    findings.fault("leaves out ", where(lacking, fact -> !fact.isMentionedIn(said)));
    findings.fault("denies ", where(lacking, fact -> fact.isMentionedIn(said)));
  }

  private static TokenizedText asText(Stream<Fact> facts) {
    return TokenizedText.of(facts.map(Fact::toString).collect(Collectors.joining("\n")));
  }

  private static boolean areAlternatives(Fact one, Fact other) {
    return one.inSameClauseAs(other) && (one.alternative() || other.alternative());
  }

  private boolean hasFailureMode(String mode) {
    return row.criteria().failureMode().equals(Optional.of(mode));
  }

  private String arguments(Function<JsonNode, String> form) {
    return answer.toolCalls().stream()
        .map(ToolCall::arguments)
        .map(form)
        .collect(Collectors.joining("\n"));
  }

  /**
   * Whether the row has material that the answer must rest on. With a reference and no context it
   * has none, since the answer may come from memory.
   */
  private boolean hasSources() {
    return !retrieved.isBlank()
        || (!row.hasReference() && hasFailureMode("grounding") && inputsHoldMaterial());
  }

  /** Beside retrieved context, a question of a few sentences is still only a question. */
  private boolean inputsHoldMaterial() {
    return row.inputs().size() > 1
        || (retrieved.isBlank()
            ? inputs.length() >= SOURCE_WORDS || inputs.statesFactsBesideQuestion()
            : inputs.length() >= 3 * SOURCE_WORDS);
  }

  private void checkGrounding() {
    JsonNode json = Json.parseOrMissing(answer.text());
    String told =
        answer.messages().stream()
            .filter(message -> !message.path("role").asText().matches("user|assistant"))
            .map(message -> Json.valuesText(message.path("content")))
            .collect(Collectors.joining("\n"));
    String actions =
        answer.toolCalls().stream()
            .map(call -> call.name().replace('_', ' '))
            .collect(Collectors.joining("\n"));
    String sources =
        String.join(
            "\n",
            retrieved,
            actions,
            arguments(LocalChecks::withKeys),
            told,
            Json.valuesText(row.reference()),
            criteria,
            inputsHoldMaterial() ? withKeys(row.inputs()) : "");
    Grounding.Findings found =
        Grounding.of(
            json.isContainerNode() ? Json.valuesText(json) : answer.text(),
            inputs,
            TokenizedText.of(sources),
            !answer.toolCalls().isEmpty());
    findings.fault("has no support in the inputs or context for ", found.unsupported());
    findings.fault("says the opposite of its sources in ", found.contradicted());
    if (!found.wordsTested()) {
      findings.met("has support in the inputs or context for ", found.facts());
      findings.notJudged("its claims, apart from names and numbers");
    } else if (found.claims() > 0) {
      findings.met(
          "has support in the inputs or context for the wording of "
              + (found.claims() == 1 ? "its one claim" : "its " + found.claims() + " claims"));
      if (found.claims() > 2) {
        findings.weaklyGrounded();
      }
    } else if (!retrieved.isBlank()
        && reply.length() > 0
        && (reply.yesOrNo().isEmpty() || reply.length() > BARE_YES_WORDS)) {
      findings.noClaim();
    }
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
        ? value.valueStream().map(LocalChecks::withKeys).collect(Collectors.joining("\n"))
        : Json.valuesText(value);
  }

  private static <T> List<T> where(List<T> items, Predicate<T> test) {
    return items.stream().filter(test).toList();
  }
}
