package dev.evalsync.judge.checks;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.judge.graders.ChecksAlone;
import dev.evalsync.judge.graders.Grader;
import dev.evalsync.judge.graders.Graders;
import dev.evalsync.judge.graders.OwnPrompt;
import dev.evalsync.judge.graders.References;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.judge.scoring.DefaultGrader;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.judge.targets.Reply;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import dev.evalsync.schemas.rows.SkipCause;
import dev.evalsync.schemas.runs.CheckResult;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Runs a row's checks on one answer, and folds them into the result of the row's grader. */
public final class CheckRun {
  public static final String NO_REFERENCE =
      "The check compares with the row's reference, and there is none.";

  private static final int MAX_REASON = 1_000;

  /** Calls a grader as a run does, with its handling of outages and bugs. */
  public interface Grading {
    Result grade(Grader grader, Example row, Answer answer, double minScore);
  }

  private final Graders graders;
  private final Optional<Grader> llmJudge;
  private final Grading grading;
  private final Example row;
  private final Answer answer;
  private final @Nullable Long latencyMs;

  /** The cause of the first check that broke down. */
  private @Nullable String errorCause;

  // The sums for the checks' weighted mean.
  private double weighted;
  private double weights;

  /**
   * {@code llmJudge} is empty where the local judge runs, which can't be trusted with a demand in
   * prose.
   */
  public CheckRun(
      Graders graders, Optional<Grader> llmJudge, Grading grading, Example row, Reply reply) {
    this.graders = graders;
    this.llmJudge = llmJudge;
    this.grading = grading;
    this.row = row;
    this.answer = reply.forGrading(row);
    this.latencyMs = reply.evidence().latencyMs();
  }

  /**
   * The grader's result with the checks added. A failure outweighs an error, and that outweighs a
   * skip.
   */
  public Result with(Result graded) {
    Result result = fold(graded, Check.on(row).stream().map(this::run).toList());
    return result.score() == null || weights == 0 || !graded.judge().equals(ChecksAlone.NAME)
        ? result
        : result.with(
            result.outcome(),
            Math.round(10_000 * weighted / weights) / 10_000.0,
            result.reason(),
            result.cause(),
            result.checks());
  }

  private Result fold(Result graded, List<CheckResult> checks) {
    String failures = reasons(checks, false);
    String open = reasons(checks, null);
    if (graded.outcome() == Outcome.FAILED) {
      return graded.with(
          Outcome.FAILED, graded.score(), (graded.reason() + " " + failures).strip(), null, checks);
    }
    if (!failures.isEmpty()) {
      return graded.with(Outcome.FAILED, 0.0, failures, null, checks);
    }
    if (open.isEmpty() || graded.outcome() == Outcome.ERRORED) {
      return graded.with(graded.outcome(), graded.score(), graded.reason(), graded.cause(), checks);
    }
    return errorCause != null
        ? graded.with(Outcome.ERRORED, null, open, errorCause, checks)
        : graded.with(Outcome.SKIPPED, null, open, SkipCause.UNCHECKED.label(), checks);
  }

  private static String reasons(List<CheckResult> checks, @Nullable Boolean passed) {
    return checks.stream()
        .filter(check -> Objects.equals(check.passed(), passed))
        .map(CheckResult::reason)
        .distinct()
        .collect(Collectors.joining(" "));
  }

  private CheckResult run(Check check) {
    String type = Texts.shorten(check.type(), 100);
    String name = check.name().orElse(null);
    Observation seen;
    try {
      seen =
          CheckSyntax.fault(check, graders)
              .map(Observation::none)
              .orElseGet(() -> observeWithReference(check));
    } catch (CallFailedException e) {
      seen = brokeDown(e.causeLabel(), String.valueOf(e.getMessage()));
    }
    String reason = Texts.shorten(seen.reason(), MAX_REASON);
    if (seen.holds() == null) {
      return new CheckResult(type, name, null, reason);
    }
    boolean ruledOut = seen.holds() && check.is("not");
    boolean passed = seen.holds() != check.is("not");
    double weight = check.json().path("weight").asDouble();
    weights += weight;
    weighted += weight * (seen.score() != null && !check.is("not") ? seen.score() : passed ? 1 : 0);
    return new CheckResult(
        type, name, passed, ruledOut ? reason + " A check rules that out." : reason);
  }

  /** Whether the check's value stands for a reference that the row does not have. */
  public static boolean lacksReference(Check check, Example row) {
    return check.value().isTextual()
        && check.value().asText().contains(Check.EXPECTED)
        && !row.hasReference();
  }

  private Observation observeWithReference(Check check) {
    String value = check.value().isTextual() ? check.value().asText() : "";
    if (lacksReference(check, row)) {
      return Observation.none(NO_REFERENCE);
    }
    if (!value.contains(Check.EXPECTED) || check.json().has(OwnPrompt.SCALE)) {
      return observe(check);
    }
    List<TextNode> filled =
        References.of(row).stream()
            .map(reference -> TextNode.valueOf(value.replace(Check.EXPECTED, Json.text(reference))))
            .toList();
    return observe(
        check.with("value", filled.size() == 1 ? filled.get(0) : Json.array().addAll(filled)));
  }

  private Observation observe(Check check) {
    return switch (check.type()) {
      case Check.JSON_SCHEMA -> JsonSchemaCheck.observe(check, answer.text());
      case Check.TOOL_CALLS -> ToolCallsCheck.observe(check, answer.toolCalls());
      case Check.MAX_LATENCY -> latency(CheckSyntax.millis(check.value()).orElseThrow());
      case Example.JUDGE ->
          llmJudge
              .map(judge -> ask(judge, check, criteriaOf(check), answer))
              .orElseGet(
                  () ->
                      Observation.none(
                          "An llm_judge check needs an LLM judge. Set judge: in evalsync.yml."));
      default -> compare(graders.named(check.type()).orElseThrow(), check);
    };
  }

  private Observation latency(double limit) {
    return latencyMs == null
        ? Observation.none(
            "The answer's latency is not known. Run against a target, or record latency_ms with the"
                + " answer.")
        : new Observation(
            latencyMs <= limit,
            String.format(
                Locale.ROOT,
                "The answer took %,d ms, and the limit is %,.0f ms.",
                latencyMs,
                limit));
  }

  /**
   * A row whose only criterion is the check's. Its id names the answer, so that a journal never
   * gives one answer's grade for another.
   */
  private Example criteriaOf(Check check) {
    ObjectNode metadata =
        check.json().has(OwnPrompt.SCALE)
            ? OwnPrompt.filled(check, row, answer).toMetadata()
            : Json.object().put(Example.EVALUATION_CRITERIA, Notes.lines(check.value()));
    return new Example(
        row.id() + " " + Hashes.of(answer.toJson()),
        row.inputs(),
        Json.object(),
        metadata,
        row.tags());
  }

  /** A list of values needs any one of them, or with {@code all} each. */
  private Observation compare(Grader grader, Check check) {
    List<JsonNode> groups =
        check.is("all") ? CheckSyntax.values(check.value()) : List.of(check.value());
    boolean lowerCase = check.is("ignore_case") && !check.type().equals("regex");
    Answer given =
        lowerCase
            ? new Answer(
                answer.text().toLowerCase(Locale.ROOT),
                answer.context(),
                answer.toolCalls(),
                answer.messages())
            : answer;
    StringJoiner reasons = new StringJoiner(" ");
    Double score = null;
    for (JsonNode value : groups) {
      JsonNode wanted = check.is("ignore_case") ? ignoringCase(value, lowerCase) : value;
      // A plug-in's check with no value sees the row's own reference.
      ObjectNode outputs =
          value.isMissingNode() ? row.outputs() : Json.object().set(Example.EXPECTED, wanted);
      Observation seen =
          ask(
              grader,
              check,
              new Example(row.id(), row.inputs(), outputs, row.metadata(), row.tags()),
              given);
      if (check.is("keep_whitespace")
          && Boolean.TRUE.equals(seen.holds())
          && CheckSyntax.values(wanted).stream()
              .noneMatch(one -> fitsToTheLetter(check, one.asText(), given.text()))) {
        return new Observation(false, "The answer differs from the reference in its white space.");
      }
      if (!Boolean.TRUE.equals(seen.holds())) {
        return seen;
      }
      reasons.add(seen.reason());
      score = seen.score();
    }
    return groups.isEmpty()
        ? Observation.none("The check has no value.")
        : new Observation(true, reasons.toString(), score);
  }

  private static boolean fitsToTheLetter(Check check, String value, String answer) {
    // An answer has usually lost its last line end, which a YAML block's value keeps.
    return check.type().equals("contains") ? (answer + "\n").contains(value) : answer.equals(value);
  }

  private static JsonNode ignoringCase(JsonNode value, boolean lowerCase) {
    if (value.isArray()) {
      return Json.array()
          .addAll(value.valueStream().map(item -> ignoringCase(item, lowerCase)).toList());
    }
    if (value.isObject()) {
      return Json.parseOrMissing(Json.write(value).toLowerCase(Locale.ROOT));
    }
    return Json.isBlank(value)
        ? value
        : TextNode.valueOf(
            lowerCase ? value.asText().toLowerCase(Locale.ROOT) : "(?iu)" + value.asText());
  }

  private Observation ask(Grader grader, Check check, Example asked, Answer given) {
    Optional<SkipCause> lacking = grader.wouldSkip(asked);
    if (lacking.isPresent()) {
      return Observation.none(lacking.get().explanation());
    }
    double minScore =
        DefaultGrader.parseMinScore(check.json().path(Example.MIN_SCORE).asText())
            .orElseGet(grader::minScore);
    Result result = grading.grade(grader, asked, given, minScore);
    return switch (result.outcome()) {
      case PASSED, FAILED ->
          new Observation(result.outcome() == Outcome.PASSED, result.reason(), result.score());
      case SKIPPED -> Observation.none(result.reason());
      case ERRORED -> brokeDown(result.cause(), result.reason());
    };
  }

  private Observation brokeDown(@Nullable String cause, String reason) {
    errorCause = errorCause == null ? cause : errorCause;
    return Observation.none(reason);
  }
}
