package dev.evalsync.service;

import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.HostedConfig;
import dev.evalsync.config.LangSmithHookConfig;
import dev.evalsync.ingest.hosted.HostedLocation;
import dev.evalsync.ingest.hosted.HostedRowReader;
import dev.evalsync.ingest.hosted.HostedSource;
import dev.evalsync.ingest.hosted.PublishOnChange;
import dev.evalsync.ingest.hosted.WriteBackOnPoll;
import dev.evalsync.ingest.langsmith.AutomationRuleHooks;
import dev.evalsync.ingest.langsmith.TraceReader;
import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.ingest.reply.Alerts;
import dev.evalsync.ingest.source.ChangeLog;
import dev.evalsync.ingest.source.KafkaProbe;
import dev.evalsync.ingest.source.RowSource;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.topics.Topic;
import io.micrometer.core.instrument.Counter;
import java.util.HashMap;
import java.util.Map;

/** Opens the hosted sources, and starts publishing and LangSmith's hook. */
record HostedWiring(RoleContext context, Alerts alerts) {

  void start(ChangeLog log, KafkaProbe kafka) {
    Map<String, AutomationRuleHooks.Hook> hooks = new HashMap<>();
    for (DatasetConfig dataset : context.config().datasets()) {
      dataset.publish().forEach(place -> publish(dataset, place));
      dataset
          .langSmithHook()
          .ifPresent(hook -> hooks.put(dataset.name(), hook(dataset.name(), hook)));
    }

    context.addRoutes(new AutomationRuleHooks(hooks, log, kafka, context.clock())::register);
  }

  /** Opens the source. With {@code write_back}, each poll writes the criteria first. */
  RowSource open(DatasetConfig dataset, HostedConfig source) {
    Alert alert = alerts.of(dataset.name(), "write-back");
    if (!source.writeBack()) {
      alert.clear();
      return source.open(dataset.reader(), context.folder().source(dataset.name()));
    }
    HostedRowReader rows = source.rows(dataset.reader());
    return new HostedSource(
        rows,
        new WriteBackOnPoll(
            rows,
            (row, earlier) -> context.config().rule(dataset).apply(row, earlier).example(),
            context.examples(dataset.name()),
            alert,
            Counter.builder("evalsync.write.backs")
                .description("Rows whose criteria were written to LangSmith or Langfuse")
                .tag("dataset", dataset.name())
                .register(context.metrics())));
  }

  private void publish(DatasetConfig config, HostedLocation place) {
    String dataset = config.name();
    // A new destination gets a new consumer group, which starts with all existing rows.
    String group = "publish-" + dataset + "-" + Hashes.sha256(place.address()).substring(0, 8);
    PublishOnChange handler =
        new PublishOnChange(
            place.open(),
            config.owner(),
            context.examples(dataset)::catchUp,
            about -> alerts.of(dataset, about));
    context.listen(group, Map.of(Topic.EXAMPLES, RowEvent.class), handler);
  }

  private AutomationRuleHooks.Hook hook(String dataset, LangSmithHookConfig hook) {
    return new AutomationRuleHooks.Hook(
        hook.secret(),
        hook.account().map(TraceReader::new),
        hook.mask(),
        alerts.of(dataset, "langsmith-hook"));
  }
}
