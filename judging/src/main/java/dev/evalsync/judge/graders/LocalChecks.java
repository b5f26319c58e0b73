package dev.evalsync.judge.graders;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.judge.models.ToolCall;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.judge.text.Fact;
import dev.evalsync.judge.text.NamedTool;
import dev.evalsync.judge.text.NoteParts;
import dev.evalsync.judge.text.ReferenceMatch;
import dev.evalsync.judge.text.TokenizedText;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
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
  private final Example row;
  private final Answer answer;
  private final String criteria;
  private final List<String> unclear;
  private final TokenizedText inputs;
  private final TokenizedText reply;
  private final GroundingCheck grounding;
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
    this.grounding = new GroundingCheck(row, answer, inputs, reply, findings);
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
              row.criteria().failureMode().equals(Optional.of("tool-selection")),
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
    grounding.check(criteria);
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
    // "There is no problem" has the word of the reference "No", and may mean either.
    if (reply.yesOrNo().isEmpty()
        && References.of(row).stream().map(Json::text).allMatch(this::isYesOrNoInPassing)) {
      findings.undecided();
      return;
    }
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

  /** Whether the reference is a bare yes or no, which the answer has only before another word. */
  private boolean isYesOrNoInPassing(String reference) {
    String word = reference.strip().replaceFirst("[.!]$", "");
    return word.matches("(?i)yes|no")
        && Pattern.compile("(?i)\\b" + word + " \\p{L}").matcher(answer.text()).find()
        && !Pattern.compile("(?i)\\b" + word + "\\b(?! (?!because|since|as|but)\\p{L})")
            .matcher(answer.text())
            .find();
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
            List.of(inputs, grounding.retrieved(), reply),
            reply.length() > 0);
    TokenizedText said =
        answer.toolCalls().isEmpty() ? reply : TokenizedText.of(answer.text() + "\n" + arguments());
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
    checkWanted(where(demanded, isArgument), TokenizedText.of(arguments()));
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

  private String arguments() {
    return answer.toolCalls().stream()
        .map(call -> Json.valuesText(call.arguments()))
        .collect(Collectors.joining("\n"));
  }

  private static <T> List<T> where(List<T> items, Predicate<T> test) {
    return items.stream().filter(test).toList();
  }
}
