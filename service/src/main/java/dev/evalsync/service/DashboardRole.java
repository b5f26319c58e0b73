package dev.evalsync.service;

import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.Scorers;
import dev.evalsync.config.ScoringConfig;
import dev.evalsync.dashboard.Dashboard;
import dev.evalsync.dashboard.OtherStages;
import dev.evalsync.dashboard.edit.EditingStages;
import dev.evalsync.dashboard.store.Database;
import dev.evalsync.ingest.slack.intake.Drafts;
import dev.evalsync.ingest.source.ChangeLog;
import dev.evalsync.judge.scoring.ScoringContext;
import dev.evalsync.judge.targets.Reply;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.sync.NoteLint;
import dev.evalsync.topics.Topic;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Starts the read model, its routes and the pages. */
final class DashboardRole {
  private DashboardRole() {}

  /** {@code reread} takes a dataset whose source has just been written to. */
  static Dashboard start(
      RoleContext context, ChangeLog log, RunStarter runs, Consumer<String> reread) {
    Config config = context.config();
    NoteLint lint = new NoteLint(config.failureModes());
    OtherStages stages =
        new OtherStages(
            row -> lint.check(row).stream().map(NoteLint.Finding::message).toList(),
            dataset -> config.dataset(dataset).scoring().grading(),
            runs::start,
            log::append);
    EditingStages editing =
        new EditingStages(
            dataset -> EditableSources.of(config.dataset(dataset), () -> reread.accept(dataset)),
            log::append,
            context.add(new Trials(config)),
            new SlackDrafts(log));
    Database database =
        Database.open(context.folder().readModel(), context.topicsId() + checks(config));
    Dashboard dashboard =
        new Dashboard(
            context.cluster(),
            database,
            config.known(),
            stages,
            editing,
            context.metrics(),
            context.clock());
    runs.announceTo(context.add(dashboard));
    context.addRoutes(dashboard::register);
    // The workers are told directly, since sync may be far behind in the dataset's log.
    context.addRoutes(
        dashboard.cancelling(
                stop -> {
                  log.append(Topic.CONTROLS, List.of(stop));
                  log.append(List.of(stop));
                })
            ::register);
    return dashboard;
  }

  /**
   * The read model holds fingerprints, which a dataset's checks are part of, so it is rebuilt when
   * those change.
   */
  private static String checks(Config config) {
    return checks("", config.defaults())
        + config.datasets().stream()
            .map(dataset -> checks(dataset.name(), dataset.scoring()))
            .collect(Collectors.joining());
  }

  private static String checks(String dataset, ScoringConfig scoring) {
    return scoring.grading().checks().stream()
        .map(check -> dataset + Json.write(check.json()))
        .collect(Collectors.joining());
  }

  /**
   * Opens the judge only when someone tries a note, so a dashboard without the judge's key still
   * starts.
   */
  private static final class Trials implements EditingStages.TrialJudge, AutoCloseable {
    private final Config config;
    private @Nullable Scorers scorers;

    Trials(Config config) {
      this.config = config;
    }

    @Override
    public Result judge(String name, Example row, Result earlier) {
      DatasetConfig dataset = config.dataset(name);
      Example synced = config.rule(dataset).apply(row).example();
      return scorers()
          .of(Optional.empty(), dataset.scoring().grading())
          .judge(synced, Reply.of(earlier), ScoringContext.plain());
    }

    private synchronized Scorers scorers() {
      if (scorers == null) {
        scorers = new Scorers(config, line -> {});
      }
      return scorers;
    }

    @Override
    public synchronized void close() {
      Optional.ofNullable(scorers).ifPresent(Scorers::close);
    }
  }

  private record SlackDrafts(ChangeLog log) implements EditingStages.DraftFiler {
    @Override
    public void complete(Filed draft, Report typed, Origin by) {
      log.append(Topic.INCIDENTS, List.of(Drafts.completed(draft, typed, by)));
    }

    @Override
    public void discard(Filed draft, Origin by) {
      log.append(Topic.INCIDENTS, List.of(Drafts.discarded(draft, by)));
    }
  }
}
