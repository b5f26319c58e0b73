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

  static void start(RoleContext context, ChangeLog log, Alerts alerts) {
    Handler off =
        request -> {
          throw new NotFoundException(
              "The Slack hook is off. Set slack.signing_secret_env to turn it on.");
        };
    Optional<Handler> hook =
        context.config().slack().flatMap(settings -> start(context, log, alerts, settings));
    context.addRoutes(routes -> routes.post("/hooks/slack", hook.orElse(off)));
  }

  private static Optional<Handler> start(
      RoleContext context, ChangeLog log, Alerts alerts, SlackSettings settings) {
    Config config = context.config();
    NoteLint lint = new NoteLint(config.failureModes());
    Scorer scorer =
        new Scorers(config, line -> {})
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
    ChangeLog.changeCounter(context.metrics(), settings.dataset(), Source.SLACK);
    return new SlackIntegration(
            settings,
            dependencies,
            context.cluster(),
            log,
            context.links(),
            alerts,
            context.deadLetters(),
            context.clock())
        .start(context::add);
  }
}
