package dev.evalsync.judge.graders;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.judge.models.ToolCall;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.judge.text.Fact;
import dev.evalsync.judge.text.NamedTool;
import dev.evalsync.judge.text.ReferenceMatch;
import dev.evalsync.judge.text.TokenizedText;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SkipCause;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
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
  private static final int MAX_ITEMS_SHOWN = 5;

  private final Example row;
  private final Answer answer;
  private final String criteria;
  private final TokenizedText inputs;
  private final TokenizedText reply;
  private final String retrieved;
  private final TokenizedText context;
  private final List<String> met = new ArrayList<>();
  private final List<String> faults = new ArrayList<>();

  LocalChecks(Example row, Answer answer) {
    this.row = row;
    this.answer = answer;
    this.criteria =
        Stream.of(row.criteria().expectedBehavior(), row.criteria().evaluationCriteria())
            .flatMap(Optional::stream)
            .collect(Collectors.joining("\n"));
    this.inputs = TokenizedText.of(JsonValues.text(row.inputs()));
    this.reply = TokenizedText.of(answer.text());
    this.retrieved =
        Stream.concat(
                answer.context().stream(),
                answer.toolCalls().stream().map(call -> JsonValues.text(call.result())))
            .collect(Collectors.joining("\n"));
    this.context = TokenizedText.of(retrieved);
  }

  Grade grade() {
    if (row.hasReference()) {
      checkReference();
    }
    if (!criteria.isEmpty()) {
      checkYesOrNo();
      checkCriteria();
      checkTools();
    }
    if (hasSources()) {
      checkGrounding();
    }
    if (met.isEmpty() && faults.isEmpty()) {
      return new Grade.Skipped(SkipCause.NEEDS_LLM);
    }
    return new Grade.Scored(
        faults.isEmpty() ? 1 : 0,
        "The answer " + String.join("; it ", faults.isEmpty() ? met : faults) + ".");
  }

  private void checkReference() {
    ReferenceMatch match = new ReferenceMatch(inputs, reply);
    References.of(row).stream()
        .filter(reference -> gives(match, reference))
        .findFirst()
        .ifPresentOrElse(
            given -> met.add("gives the reference " + References.shown(List.of(Json.text(given)))),
            () ->
                faults.add(
                    "does not give the reference " + References.shown(References.texts(row))));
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
      if (yes.equals(reply.yesOrNo())) {
        met.add("says " + word + ", as the criteria do");
      } else {
        faults.add("says " + (yes.get() ? "no" : "yes") + " where the criteria say " + word);
      }
    }
  }

  private void checkCriteria() {
    List<Fact> facts = Fact.demandedBy(TokenizedText.of(criteria), List.of(inputs, context, reply));
    TokenizedText said =
        answer.toolCalls().isEmpty()
            ? reply
            : TokenizedText.of(answer.text() + "\n" + arguments(JsonValues::text));
    // What the question names need not be repeated, unless it offers a choice.
    boolean choice = OFFERS_CHOICE.matcher(JsonValues.text(row.inputs())).find();
    List<Fact> wanted =
        facts.stream()
            .filter(fact -> !fact.negated() && (choice || !fact.isMentionedIn(inputs)))
            .toList();
    List<Fact> lacking =
        wanted.stream()
            .filter(
                fact ->
                    !fact.isAffirmedIn(said)
                        && wanted.stream()
                            .noneMatch(
                                other -> areAlternatives(fact, other) && other.isAffirmedIn(said)))
            .toList();
    if (lacking.isEmpty()) {
      addFinding(
          met,
          "carries the criteria's ",
          wanted.stream().filter(fact -> fact.isAffirmedIn(said)).toList());
    }
    addFinding(
        faults, "leaves out ", lacking.stream().filter(fact -> !fact.isMentionedIn(said)).toList());
    addFinding(
        faults, "denies ", lacking.stream().filter(fact -> fact.isMentionedIn(said)).toList());

    // "Must not call Acme bankrupt" does not forbid naming Acme, whom the question is about.
    TokenizedText subject =
        TokenizedText.of(
            choice
                ? ""
                : Fact.in(inputs, List.of(reply)).stream()
                    .findFirst()
                    .map(Fact::toString)
                    .orElse(""));
    TokenizedText demanded =
        TokenizedText.of(
            facts.stream()
                .filter(fact -> !fact.negated())
                .map(Fact::toString)
                .collect(Collectors.joining("\n")));
    List<Fact> forbidden =
        facts.stream()
            .filter(
                fact ->
                    fact.negated() && !fact.isMentionedIn(subject) && !fact.isMentionedIn(demanded))
            .toList();
    List<Fact> asserted = forbidden.stream().filter(fact -> fact.isAffirmedIn(said)).toList();
    addFinding(faults, "asserts what the criteria deny: ", asserted);
    addFinding(met, "does not assert ", forbidden);
  }

  private static boolean areAlternatives(Fact one, Fact other) {
    return one.inSameClauseAs(other) && (one.alternative() || other.alternative());
  }

  private void checkTools() {
    List<NamedTool> tools =
        NamedTool.in(
            criteria, row.criteria().failureMode().filter("tool-selection"::equals).isPresent());
    List<NamedTool> wanted = tools.stream().filter(tool -> !tool.forbidden()).toList();
    List<String> called = wanted.stream().filter(this::isCalled).map(NamedTool::name).toList();
    addFinding(met, "calls ", called);
    if (called.isEmpty() || wanted.stream().noneMatch(NamedTool::alternative)) {
      // What looks like a tool's name can be an argument's.
      String given = arguments(Json::text);
      addFinding(
          faults,
          "does not call ",
          wanted.stream()
              .map(NamedTool::name)
              .filter(name -> !called.contains(name) && (called.isEmpty() || !given.contains(name)))
              .toList());
    }
    List<NamedTool> forbidden = tools.stream().filter(NamedTool::forbidden).toList();
    addFinding(
        faults,
        "calls, against the criteria, ",
        forbidden.stream().filter(this::isCalled).map(NamedTool::name).toList());
    addFinding(met, "does not call ", forbidden.stream().map(NamedTool::name).toList());
  }

  private boolean isCalled(NamedTool tool) {
    return answer.toolCalls().stream().anyMatch(call -> call.name().equalsIgnoreCase(tool.name()));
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
        || (!row.hasReference()
            && row.criteria().failureMode().filter("grounding"::equals).isPresent()
            && (row.inputs().size() > 1
                || inputs.length() >= SOURCE_WORDS
                || inputs.statesFactsBesideQuestion()));
  }

  private void checkGrounding() {
    List<Fact> claims =
        Fact.in(reply, List.of(inputs, context)).stream()
            .filter(fact -> fact.isClaim() && !fact.negated())
            .toList();
    TokenizedText known =
        TokenizedText.of(
            String.join(
                "\n",
                JsonValues.text(row.inputs()),
                retrieved,
                JsonValues.text(row.reference()),
                criteria));
    addFinding(
        faults,
        "has no support in the inputs or context for ",
        claims.stream().filter(fact -> !fact.isMentionedIn(known)).toList());
    addFinding(met, "has support in the inputs or context for ", claims);
  }

  private static void addFinding(List<String> findings, String what, List<?> items) {
    List<String> quoted =
        items.stream()
            .map(item -> '"' + Texts.shorten(item.toString(), 100) + '"')
            .distinct()
            .toList();
    if (!quoted.isEmpty()) {
      findings.add(
          what
              + String.join(", ", quoted.subList(0, Math.min(MAX_ITEMS_SHOWN, quoted.size())))
              + (quoted.size() > MAX_ITEMS_SHOWN
                  ? " and " + (quoted.size() - MAX_ITEMS_SHOWN) + " more"
                  : ""));
    }
  }
}
