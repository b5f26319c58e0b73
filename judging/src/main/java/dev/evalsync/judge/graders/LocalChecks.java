package dev.evalsync.judge.graders;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.judge.models.ToolCall;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.judge.text.Fact;
import dev.evalsync.judge.text.NamedTool;
import dev.evalsync.judge.text.ReferenceMatch;
import dev.evalsync.judge.text.TokenizedText;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SkipCause;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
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
    this.inputs = TokenizedText.of(Json.valuesText(row.inputs()));
    this.reply = TokenizedText.of(answer.text());
    this.retrieved =
        Stream.concat(
                answer.context().stream(),
                answer.toolCalls().stream().map(call -> Json.valuesText(call.result())))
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
    for (JsonNode reference : References.of(row)) {
      if (gives(match, reference)) {
        met.add("gives the reference " + References.shown(Json.text(reference)));
        return;
      }
    }
    faults.add("does not give the reference " + References.shown(References.texts(row)));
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
            : TokenizedText.of(answer.text() + "\n" + arguments(Json::valuesText));
    // What the question names need not be repeated, unless it offers a choice.
    boolean choice = OFFERS_CHOICE.matcher(inputs.text()).find();
    List<Fact> demanded = where(facts, fact -> !fact.negated());
    checkWanted(where(demanded, fact -> choice || !fact.isMentionedIn(inputs)), said);

    // "Must not call Acme bankrupt" does not forbid naming Acme, whom the question is about.
    TokenizedText subject = asText(Fact.in(inputs, List.of(reply)).stream().limit(choice ? 0 : 1));
    TokenizedText allowed = asText(demanded.stream());
    List<Fact> forbidden =
        where(
            facts,
            fact -> fact.negated() && !fact.isMentionedIn(subject) && !fact.isMentionedIn(allowed));
    List<Fact> asserted = where(forbidden, fact -> fact.isAffirmedIn(said));
    addFinding(faults, "asserts what the criteria deny: ", asserted);
    addFinding(met, "does not assert ", forbidden);
  }

  private void checkWanted(List<Fact> wanted, TokenizedText said) {
    List<Fact> given = where(wanted, fact -> fact.isAffirmedIn(said));
    Predicate<Fact> covered =
        fact ->
            given.stream().anyMatch(other -> other.equals(fact) || areAlternatives(fact, other));
    List<Fact> lacking = where(wanted, covered.negate());
    if (lacking.isEmpty()) {
      addFinding(met, "carries the criteria's ", given);
    }
    addFinding(faults, "leaves out ", where(lacking, fact -> !fact.isMentionedIn(said)));
    addFinding(faults, "denies ", where(lacking, fact -> fact.isMentionedIn(said)));
  }

  private static TokenizedText asText(Stream<Fact> facts) {
    return TokenizedText.of(facts.map(Fact::toString).collect(Collectors.joining("\n")));
  }

  private static boolean areAlternatives(Fact one, Fact other) {
    return one.inSameClauseAs(other) && (one.alternative() || other.alternative());
  }

  private void checkTools() {
    List<NamedTool> tools = NamedTool.in(criteria, hasFailureMode("tool-selection"));
    List<NamedTool> wanted = where(tools, tool -> !tool.forbidden());
    List<String> called = where(names(wanted), this::isCalled);
    addFinding(met, "calls ", called);
    if (called.isEmpty() || wanted.stream().noneMatch(NamedTool::alternative)) {
      // What looks like a tool's name can be an argument's.
      String given = called.isEmpty() ? "" : arguments(Json::text);
      List<String> lacking = where(names(wanted), name -> !isCalled(name) && !given.contains(name));
      addFinding(faults, "does not call ", lacking);
    }
    List<String> forbidden = names(where(tools, NamedTool::forbidden));
    addFinding(faults, "calls, against the criteria, ", where(forbidden, this::isCalled));
    addFinding(met, "does not call ", forbidden);
  }

  private static List<String> names(List<NamedTool> tools) {
    return tools.stream().map(NamedTool::name).toList();
  }

  private boolean isCalled(String tool) {
    return answer.toolCalls().stream().anyMatch(call -> call.name().equalsIgnoreCase(tool));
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
        || (!row.hasReference()
            && hasFailureMode("grounding")
            && (row.inputs().size() > 1
                || inputs.length() >= SOURCE_WORDS
                || inputs.statesFactsBesideQuestion()));
  }

  private void checkGrounding() {
    List<Fact> claims =
        where(Fact.in(reply, List.of(inputs, context)), fact -> fact.isClaim() && !fact.negated());
    String reference = Json.valuesText(row.reference());
    TokenizedText known =
        TokenizedText.of(String.join("\n", inputs.text(), retrieved, reference, criteria));
    List<Fact> unsupported = where(claims, fact -> !fact.isMentionedIn(known));
    addFinding(faults, "has no support in the inputs or context for ", unsupported);
    addFinding(met, "has support in the inputs or context for ", claims);
  }

  private static <T> List<T> where(List<T> items, Predicate<T> test) {
    return items.stream().filter(test).toList();
  }

  private static void addFinding(List<String> findings, String what, List<?> items) {
    List<String> quoted =
        items.stream().map(Object::toString).map(References::shown).distinct().toList();
    if (!quoted.isEmpty()) {
      int more = quoted.size() - MAX_ITEMS_SHOWN;
      String shown = quoted.stream().limit(MAX_ITEMS_SHOWN).collect(Collectors.joining(", "));
      findings.add(what + shown + (more > 0 ? " and " + more + " more" : ""));
    }
  }
}
