package dev.evalsync.service.backup;

import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.RunEvent.RunFinished;
import dev.evalsync.schemas.events.StatusEvent;
import dev.evalsync.schemas.events.UnreadableEventException;
import dev.evalsync.topics.Topic;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Release 1.0 kept how far its commit statuses had got only in a consumer's offsets, which no
 * backup holds. This adds the record that later releases keep, so that they are not sent again.
 */
final class PostedStatuses {
  private final Map<String, RunFinished> lastOfFirstRelease = new HashMap<>();
  private final Set<String> recorded = new HashSet<>();

  private PostedStatuses() {}

  /** The same records, and then those that they lack. */
  static Consumer<Consumer<BackupFile.Entry>> addedTo(
      Consumer<Consumer<BackupFile.Entry>> entries, int partitions) {
    return out -> {
      PostedStatuses seen = new PostedStatuses();
      entries.accept(out.andThen(seen::note));
      seen.lastOfFirstRelease.keySet().removeAll(seen.recorded);
      for (RunFinished last : seen.lastOfFirstRelease.values()) {
        Event posted = new StatusEvent.StatusPosted(last.dataset(), last.run().id(), last.at());
        out.accept(BackupFile.Entry.of(Topic.STATUS, posted, partitions, last.at()));
      }
    };
  }

  private void note(BackupFile.Entry entry) {
    if (entry.topic().equals(Topic.STATUS.label())
        && Events.peek(entry.value(), "type").equals("status_posted")) {
      recorded.add(Events.dataset(entry.key()));
    } else if (entry.topic().equals(Topic.RESULTS.label())
        && Events.peek(entry.value(), "type").equals("run_finished")) {
      try {
        RunFinished finished = Events.read(entry.value(), RunFinished.class);
        // Only that release named a commit by its origin alone.
        if (finished.run().commit() == null && finished.run().commitId().isPresent()) {
          lastOfFirstRelease.put(finished.dataset(), finished);
        }
      } catch (UnreadableEventException ignored) {
        // Whoever reads it next sets it aside.
      }
    }
  }
}
