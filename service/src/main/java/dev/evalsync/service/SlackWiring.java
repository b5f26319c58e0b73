package dev.evalsync.service;

import dev.evalsync.config.Config;
import dev.evalsync.config.LangSmithHookConfig;
import dev.evalsync.config.Scorers;
import dev.evalsync.ingest.langsmith.TraceReader;
import dev.evalsync.ingest.reply.Alerts;
import dev.evalsync.ingest.slack.SlackIntegration;
import dev.evalsync.ingest.slack.intake.IntakeDependencies;
import dev.evalsync.ingest.slack.transport.SlackSettings;
import dev.evalsync.ingest.source.ChangeLog;
import dev.evalsync.judge.scoring.Scorer;
import dev.evalsync.judge.scoring.ScoringContext;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.NotFoundException;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.sync.NoteLint;
import io.javalin.http.Handler;
import java.util.Optional;

/** Starts Slack intake. */
final class SlackWiring {
  private SlackWiring() {}

  static void start(Wiring wiring, ChangeLog log, Alerts alerts) {
    Handler hook =
        wiring
            .config()
            .slack()
            .flatMap(settings -> start(wiring, log, alerts, settings))
            .orElse(
                request -> {
                  throw new NotFoundException(
                      "The Slack hook is off. Set slack.signing_secret_env to turn it on.");
                });
    wiring.parts().addRoutes(routes -> routes.post("/hooks/slack", hook));
  }

  private static Optional<Handler> start(
      Wiring wiring, ChangeLog log, Alerts alerts, SlackSettings settings) {
    Config config = wiring.config();
    NoteLint lint = new NoteLint(config.failureModes());
    Scorer scorer =
        new Scorers(config)
            .of(Optional.empty(), config.dataset(settings.dataset()).scoring().grading());
    Optional<TraceReader> traces =
        LangSmithHookConfig.accountForTraces(config, settings.dataset()).map(TraceReader::new);
    IntakeDependencies dependencies =
        new IntakeDependencies(
            row -> config.rule(config.dataset(settings.dataset())).apply(row).example(),
            note -> lint.check(note).stream().map(NoteLint.Finding::message).toList(),
            config.failureModes(),
            (row, answer) -> scorer.judge(row, Answer.of(answer), ScoringContext.plain()),
            trace ->
                traces
                    .flatMap(langSmith -> langSmith.find(trace))
                    .map(run -> new Report(run.question(), run.answer(), "", "", "")));
    ChangeLog.changeCounter(wiring.metrics(), settings.dataset(), Source.SLACK);
    return new SlackIntegration(
            settings,
            dependencies,
            wiring.cluster(),
            log,
            wiring.links(),
            alerts,
            wiring.deadLetters(),
            wiring.clock())
        .start(wiring.parts()::add);
  }
}
