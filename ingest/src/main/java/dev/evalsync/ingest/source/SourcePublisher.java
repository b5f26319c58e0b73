package dev.evalsync.ingest.source;

import static java.util.Objects.requireNonNull;

import dev.evalsync.formats.Remarks;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Change;
import dev.evalsync.schemas.events.Change.Batch;
import dev.evalsync.schemas.events.Change.BatchEnded;
import dev.evalsync.schemas.events.Change.RowDeleted;
import dev.evalsync.schemas.events.Change.RowPut;
import dev.evalsync.schemas.events.Published.PublishedRevision;
import dev.evalsync.schemas.events.Published.PublishedRow;
import dev.evalsync.schemas.events.StatusEvent;
import dev.evalsync.schemas.events.StatusEvent.ProblemCleared;
import dev.evalsync.schemas.events.StatusEvent.ProblemRaised;
import dev.evalsync.schemas.events.StatusEvent.SourceRead;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.RowChanges;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.DeadLetters;
import dev.evalsync.topics.Sender;
import dev.evalsync.topics.Topic;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Publishes the difference between a source and what it last published, together with the new
 * state, in one transaction.
 *
 * <p>Every process uses the same transactional id for a dataset, and reads the state after taking
 * it. So a commit succeeds only if nobody else has published since, and no change is doubled.
 */
public final class SourcePublisher implements AutoCloseable {
  private final String dataset;
  private final String settingsHash;
  private final Cluster cluster;
  private final MeterRegistry metrics;
  private final DeadLetters deadLetters;
  private @Nullable Session session;

  private record Session(Sender sender, PublishedState state, PlacePublisher places) {}

  /**
   * Connects on first use.
   *
   * @param settings whatever decides how rows are read and synced; when it changes, every row is
   *     published again
   */
  public SourcePublisher(
      String dataset,
      String settings,
      Cluster cluster,
      MeterRegistry metrics,
      DeadLetters deadLetters) {
    this.dataset = dataset;
    this.settingsHash = Hashes.sha256(settings).substring(0, 8);
    this.cluster = cluster;
    this.metrics = metrics;
    this.deadLetters = deadLetters;
  }

  String dataset() {
    return dataset;
  }

  /** The last published revision, unless it was read with other settings. */
  Optional<String> knownRevision() {
    return session()
        .state()
        .revision()
        .filter(last -> last.reading().equals(settingsHash))
        .map(PublishedRevision::revision);
  }

  void publish(RowSource.Snapshot snapshot, Origin origin) {
    Session before = session();
    Sender sender = before.sender();
    Map<String, String> published = before.state().rows();
    Map<String, String> hashes = new HashMap<>();
    Batch batch =
        new Batch(
            Run.newId(origin.at()),
            before.state().revision().map(last -> needsFullRun(last, snapshot)).orElse(true));
    List<RowPut> puts = new ArrayList<>();
    int edited = 0;
    String follows = RowPut.FIRST;
    for (Example row : snapshot.dataset().examples()) {
      // A row that only moved is published too, so that reports keep the source's order.
      String content = settingsHash + Hashes.of(row.toJson());
      String hash = content + " " + follows;
      String last = published.getOrDefault(row.id(), "");
      hashes.put(row.id(), hash);
      if (!hash.equals(last)) {
        List<String> earlier = snapshot.earlierNotes().getOrDefault(row.id(), List.of());
        puts.add(new RowPut(dataset, origin, batch, row, earlier, follows));
        edited += last.startsWith(content) ? 0 : 1;
      }
      follows = row.id();
    }
    List<String> deleted =
        published.keySet().stream().filter(id -> !hashes.containsKey(id)).sorted().toList();
    PublishedRevision revision = new PublishedRevision(dataset, snapshot.revision(), settingsHash);

    sender.atomically(
        () -> {
          snapshot
              .commit()
              .map(
                  commit ->
                      commit.with(
                          new RowChanges(
                              RowChanges.Ids.NONE,
                              RowChanges.Ids.NONE,
                              RowChanges.Ids.of(deleted))))
              .ifPresent(
                  commit ->
                      sender.send(Topic.CHANGES, new Change.CommitRead(dataset, batch, commit)));
          for (RowPut put : puts) {
            String id = put.example().id();
            sender.send(Topic.CHANGES, put);
            sender.send(
                Topic.SOURCES, new PublishedRow(dataset, id, requireNonNull(hashes.get(id))));
          }
          for (String id : deleted) {
            sender.send(Topic.CHANGES, new RowDeleted(dataset, origin, id));
            sender.retract(Topic.SOURCES, new PublishedRow(dataset, id, ""));
          }
          sender.send(
              Topic.CHANGES,
              new BatchEnded(dataset, origin, batch, snapshot.dataset().remarks().findingLines()));
          sender.send(Topic.SOURCES, revision);
          if (origin.source() == Source.FILES || origin.source() == Source.GIT) {
            before.places().send(snapshot.dataset().rows());
          }
          sender.send(Topic.STATUS, new SourceRead(dataset, origin));
          sender.send(Topic.STATUS, warnings(snapshot.dataset().remarks(), origin));
        });
    session =
        new Session(sender, new PublishedState(Optional.of(revision), hashes), before.places());
    ChangeLog.changeCounter(metrics, dataset, origin.source()).increment(edited + deleted.size());
  }

  /** Under new settings the source was not told of the last commit, and so compared no files. */
  private boolean needsFullRun(PublishedRevision last, RowSource.Snapshot snapshot) {
    return snapshot.rerun()
        || (snapshot.commit().isPresent()
            && !last.reading().equals(settingsHash)
            && !last.revision().equals(snapshot.revision()));
  }

  int publishedRows() {
    return session().state().rows().size();
  }

  /** Raises or clears the reader's findings and warnings, such as a guessed encoding. */
  private StatusEvent warnings(Remarks remarks, Origin origin) {
    List<String> warnings = new ArrayList<>(remarks.findingLines());
    remarks.warnings().forEach(warning -> warnings.add(warning.toString()));
    if (warnings.isEmpty()) {
      return new ProblemCleared(dataset, "warning");
    }
    String all = warnings.stream().limit(100).collect(Collectors.joining("\n"));
    return new ProblemRaised(dataset, "warning", Texts.shorten(all, 20_000), origin.at());
  }

  private Session session() {
    if (session == null) {
      Sender sender = cluster.transactionalSender("source-" + dataset);
      try {
        sender.fenceOthers();
        session =
            new Session(
                sender,
                PublishedState.read(cluster, dataset, sender, deadLetters),
                new PlacePublisher(dataset, sender));
      } catch (RuntimeException e) {
        sender.close();
        throw e;
      }
    }
    return session;
  }

  /** Forgets the state, so the next use reads it anew. Call it after any {@link KafkaException}. */
  @Override
  public void close() {
    if (session != null) {
      session.sender().close();
      session = null;
    }
  }
}
