package dev.evalsync.service.doctor;

import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.TargetConfig;
import dev.evalsync.judge.graders.Judge;
import dev.evalsync.judge.graders.LocalJudge;
import dev.evalsync.judge.models.Endpoints;
import dev.evalsync.judge.scoring.DefaultGrader;
import dev.evalsync.judge.scoring.Scorer;
import dev.evalsync.judge.scoring.ScoringContext;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.judge.targets.Reply;
import dev.evalsync.judge.targets.TargetCaller;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SkipCause;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.TestedVersion;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;

/** Asks each target one row, and has the judge score one right and one wrong answer. */
final class ModelProbes implements AutoCloseable {
  private static final Example CAPITAL =
      new Example(
          "doctor",
          Json.object().put("input", "What is the capital of France?"),
          Json.object().put(Example.EXPECTED, "Paris"),
          Json.object(),
          List.of());

  private final Config config;
  private final SourceProbes sources;
  private final Endpoints endpoints;
  private final List<TargetCaller> opened = new CopyOnWriteArrayList<>();

  ModelProbes(Config config, SourceProbes sources, Endpoints endpoints) {
    this.config = config;
    this.sources = sources;
    this.endpoints = endpoints;
  }

  List<Probe> all() {
    // Datasets that inherit one target have it asked once.
    Map<TargetConfig, String> targets = new LinkedHashMap<>();
    config.defaults().target().ifPresent(target -> targets.put(target, "target"));
    config
        .datasets()
        .forEach(
            dataset ->
                dataset
                    .scoring()
                    .target()
                    .ifPresent(target -> targets.putIfAbsent(target, "target:" + dataset.name())));
    config.targets().forEach((name, target) -> targets.put(target, "target:" + name));
    List<Probe> probes = new ArrayList<>();
    targets.forEach(
        (target, name) ->
            probes.add(
                new Probe(
                    name,
                    Optional.of("one row to " + target.name())
                        .filter(cost -> !target.name().matches("recorded:.*|echo|noop")),
                    () -> ask(target))));
    if (targets.isEmpty()) {
      probes.add(
          new Probe(
              "target",
              () -> {
                throw new InvalidInputException(SkipCause.NO_TARGET.explanation());
              }));
    }
    probes.add(
        new Probe(
            "judge",
            Optional.of("two answers to the judge").filter(cost -> !config.judge().isLocal()),
            this::judge));
    if (config.root().has("embeddings")) {
      probes.add(
          new Probe(
              "embeddings",
              Optional.of("one request for embeddings"),
              () ->
                  "It gave "
                      + score(CAPITAL.withMetadata("grader", "semantic_similarity"), "Paris")
                          .score()
                      + " for two equal texts."));
    }
    return probes;
  }

  private String ask(TargetConfig target) {
    List<DatasetConfig> served =
        config.datasets().stream()
            .filter(
                dataset ->
                    config.targets().containsValue(target)
                        || dataset.scoring().target().equals(Optional.of(target)))
            .toList();
    Example row =
        served.stream()
            .flatMap(dataset -> sources.firstRow(dataset).stream())
            .findFirst()
            .orElse(CAPITAL);
    Optional<TestedVersion> version =
        served.stream().findFirst().flatMap(dataset -> SourceProbes.promptsAtTip(dataset, target));
    TargetCaller caller = target.open(endpoints, line -> {}, Optional.empty());
    opened.add(caller);
    Reply reply =
        caller
            .ask(row.withoutNote(), 0, version, Supplier::get)
            .orElseThrow(
                () ->
                    new InvalidInputException(
                        target.name()
                            + " has no answer for the row "
                            + row.id()
                            + ". Record one with that id."));
    return "%s answered %s with \"%s\". %s"
        .formatted(
            target.name(),
            row.equals(CAPITAL) ? "a sample question" : "the row " + row.id(),
            Texts.shorten(reply.answer(), 80),
            String.join(" ", reply.evidence().warnings()))
        .strip();
  }

  private String judge() {
    Result right = score(CAPITAL, "The capital of France is Paris.");
    Result wrong = score(CAPITAL, "The capital of France is Madrid.");
    if (right.outcome() != Outcome.PASSED || wrong.outcome() != Outcome.FAILED) {
      Result mistaken = right.outcome() == Outcome.PASSED ? wrong : right;
      throw new CannotFinishException(
          "%s %s: \"%s\" Choose a stronger model, or check judge.prompt."
              .formatted(
                  mistaken.judge(),
                  right.outcome() == Outcome.PASSED
                      ? "passed a wrong answer"
                      : "failed a right answer",
                  Texts.shorten(mistaken.reason(), 200)));
    }
    return right.judge()
        + " passed a right answer and failed a wrong one."
        + (config.judge().isLocal() ? " " + LocalJudge.NOTE : "");
  }

  private Result score(Example row, String answer) {
    Judge judge =
        row.usesJudge() ? config.judge().open(endpoints, config.failureModes()) : new LocalJudge();
    Scorer scorer =
        new Scorer(
            Optional.empty(), judge, config.judge().graders(endpoints), DefaultGrader.DEFAULT);
    Result result = scorer.judge(row, Answer.of(answer), ScoringContext.plain());
    if (result.score() == null) {
      throw new CannotFinishException(result.reason());
    }
    return result;
  }

  @Override
  public void close() {
    opened.forEach(TargetCaller::close);
  }
}
