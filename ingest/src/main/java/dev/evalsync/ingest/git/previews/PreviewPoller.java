package dev.evalsync.ingest.git.previews;

import static java.util.Objects.requireNonNull;

import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.ingest.reply.DatasetTopicReader;
import dev.evalsync.ingest.source.ChangeLog;
import dev.evalsync.ingest.source.SourcePoller;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.events.Preview;
import dev.evalsync.schemas.events.StatusEvent;
import dev.evalsync.topics.ThreadedStage;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.eclipse.jgit.lib.ObjectId;

/**
 * Asks for a preview of each branch that has moved. It has a thread and a clone of its own, so no
 * number of branches holds up the watched one. Sync ignores a tip that is sent twice.
 */
public final class PreviewPoller extends ThreadedStage {
  private static final Duration AFTER_FAILURE = Duration.ofSeconds(15);

  private final String dataset;
  private final BranchPatterns patterns;
  private final BranchReader reader;
  private final Pipeline pipeline;
  private final Duration interval;
  private final Alert alert;
  private final Clock clock;

  /** The commit that each branch's preview is of. */
  private final Map<String, String> previewed = new HashMap<>();

  private final Set<ObjectId> stale = new HashSet<>();
  private final Map<ObjectId, Boolean> merged = new HashMap<>();
  private ObjectId mergedInto = ObjectId.zeroId();
  private boolean lookedBefore;

  /** The poller of the watched branch, the previews so far, and where new ones go. */
  public record Pipeline(
      SourcePoller watched, DatasetTopicReader<StatusEvent> status, ChangeLog log) {}

  public PreviewPoller(
      String dataset,
      BranchPatterns patterns,
      BranchReader reader,
      Pipeline pipeline,
      Duration interval,
      Alert alert,
      Clock clock) {
    super("previews " + dataset, Duration.ofSeconds(3));
    this.dataset = dataset;
    this.patterns = patterns;
    this.reader = reader;
    this.pipeline = pipeline;
    this.interval = interval;
    this.alert = alert;
    this.clock = clock;
  }

  @Override
  protected void run() throws InterruptedException {
    try (reader) {
      while (!thread.stopping()) {
        Duration rest = interval;
        try {
          catchUp();
          reader.mirror().use(this::look);
          alert.clear();
        } catch (RuntimeException e) {
          if (!thread.stopping()) {
            alert.raise(e, "Previews wait. ", "Reading the branches");
          }
          rest = Collections.min(List.of(interval, AFTER_FAILURE));
        }
        thread.rest(rest);
      }
    }
  }

  /** The topic has the previews of earlier starts, and those of other processes. */
  private void catchUp() {
    pipeline
        .status()
        .catchUp(
            event -> {
              if (event instanceof Preview.Summary preview) {
                previewed.put(preview.branch(), preview.run().commitId().orElseThrow());
              } else if (event instanceof Preview.Dropped dropped) {
                previewed.remove(dropped.branch());
              }
            });
  }

  private boolean look() throws IOException {
    Instant now = clock.instant();
    Map<String, ObjectId> tips = reader.mirror().fetchAll();
    ObjectId watchedTip = requireNonNull(tips.get(patterns.watched()));
    Map<String, ObjectId> open = open(tips, watchedTip);
    for (String gone :
        previewed.keySet().stream().filter(branch -> !open.containsKey(branch)).toList()) {
      pipeline.log().append(List.of(new Preview.Dropped(dataset, gone)));
      previewed.remove(gone);
    }
    for (Map.Entry<String, ObjectId> branch : open.entrySet()) {
      ObjectId tip = branch.getValue();
      if (!tip.name().equals(previewed.get(branch.getKey())) && !thread.stopping()) {
        pipeline.log().append(reader.read(branch.getKey(), tip, awaitWatched(watchedTip), now));
        previewed.put(branch.getKey(), tip.name());
      }
    }
    return true;
  }

  /** Branches that were abandoned before the service first saw them cost nothing. */
  private Map<String, ObjectId> open(Map<String, ObjectId> tips, ObjectId watchedTip)
      throws IOException {
    merged.keySet().retainAll(watchedTip.equals(mergedInto) ? Set.copyOf(tips.values()) : Set.of());
    mergedInto = watchedTip;
    Map<String, ObjectId> open = new LinkedHashMap<>();
    for (String branch : tips.keySet().stream().filter(patterns::matches).toList()) {
      ObjectId tip = requireNonNull(tips.get(branch));
      if (!lookedBefore && !previewed.containsKey(branch) && reader.isStale(tip, watchedTip)) {
        stale.add(tip);
      }
      if (!stale.contains(tip)) {
        if (!merged.containsKey(tip)) {
          merged.put(tip, reader.isMerged(tip, watchedTip));
        }
        if (!merged.getOrDefault(tip, false)) {
          open.put(branch, tip);
        }
      }
    }
    lookedBefore = true;
    return open;
  }

  /**
   * A preview is laid over the watched branch's rows, which must be in the log before it. Returns
   * the commit that they are of, which is an earlier one while the tip can't be read.
   */
  private ObjectId awaitWatched(ObjectId tip) throws IOException {
    try {
      if (!pipeline.watched().catchUp(tip.name())) {
        throw new CannotFinishException("The watched branch has not been read yet.");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CannotFinishException("Interrupted.", e);
    }
    ObjectId held =
        pipeline.watched().published().filter(ObjectId::isId).map(ObjectId::fromString).orElse(tip);
    return reader.mirror().repository().getObjectDatabase().has(held) ? held : tip;
  }

  @Override
  public boolean ready() {
    return true;
  }
}
