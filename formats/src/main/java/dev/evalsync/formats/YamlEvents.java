package dev.evalsync.formats;

import java.io.Reader;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.concurrent.ForkJoinTask;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.Event;

/**
 * The YAML library's events. Scanning is more than half of the work on a large file, so after the
 * first stretch of text the next one is scanned on another core meanwhile.
 */
final class YamlEvents {
  private static final int STRETCH = 1 << 16;

  /** Some events, and what the library threw after them. */
  private record Batch(Deque<Event> events, @Nullable RuntimeException failure, boolean last) {}

  private final Iterator<Event> source;
  private Batch batch;
  private @Nullable ForkJoinTask<Batch> ahead;

  /** The library copies its window at each refill, so long values need a large {@code buffer}. */
  YamlEvents(Reader text, int buffer) {
    LoadSettings settings =
        LoadSettings.builder().setCodePointLimit(Integer.MAX_VALUE).setBufferSize(buffer).build();
    this.source = new Parse(settings).parseReader(text).iterator();
    this.batch = scan(source);
    scanAhead();
  }

  /** Throws what the library threw at this place in the text. */
  Event next() {
    while (batch.events.isEmpty() && ahead != null) {
      batch = ahead.join();
      scanAhead();
    }
    if (batch.events.isEmpty() && batch.failure != null) {
      throw batch.failure;
    }
    return batch.events.remove();
  }

  private void scanAhead() {
    ahead = batch.last ? null : ForkJoinTask.adapt(() -> scan(source)).fork();
  }

  private static Batch scan(Iterator<Event> source) {
    Deque<Event> events = new ArrayDeque<>();
    try {
      do {
        events.add(source.next());
        if (events.getLast().getEventId() == Event.ID.StreamEnd) {
          return new Batch(events, null, true);
        }
      } while (end(events.getLast()) - end(events.getFirst()) < STRETCH);
      return new Batch(events, null, false);
    } catch (RuntimeException e) {
      return new Batch(events, e, true);
    }
  }

  private static int end(Event event) {
    return event.getEndMark().orElseThrow().getIndex();
  }
}
