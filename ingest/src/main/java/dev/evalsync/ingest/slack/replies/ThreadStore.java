package dev.evalsync.ingest.slack.replies;

import static dev.evalsync.schemas.events.ThreadEvent.Reply.Delivery.DUE;

import dev.evalsync.ingest.reply.DatasetTopicReader;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.ThreadEvent;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.events.ThreadEvent.Owned;
import dev.evalsync.schemas.events.ThreadEvent.Reply;
import dev.evalsync.schemas.events.ThreadEvent.Standing;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.Sender;
import dev.evalsync.topics.Topic;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;

/**
 * The state of each incident thread: what was filed, and which replies were sent. It is kept in
 * Kafka, so call {@link #catchUp} before reading it. Each entry has one writer at a time: the
 * process that consumes the dataset's incidents or, for a pending reply, the one that delivers it.
 */
public final class ThreadStore implements AutoCloseable {
  private static final int SEND_TIMEOUT_SECONDS = 8;

  private final Sender sender;
  private final DatasetTopicReader<ThreadEvent> reader;
  private final Map<String, Map<String, ThreadEvent>> byThread = new ConcurrentHashMap<>();

  public ThreadStore(Cluster cluster, String dataset, Sender sender) {
    this.sender = sender;
    this.reader = new DatasetTopicReader<>(cluster, Topic.THREADS, dataset, ThreadEvent.class);
  }

  public void catchUp() {
    reader.catchUp(
        event ->
            byThread
                .computeIfAbsent(event.id(), id -> new ConcurrentHashMap<>())
                .put(event.subject(), event));
  }

  public Optional<Filed> filed(String id) {
    return eventsOf(id, Filed.class).findAny();
  }

  public Optional<Owned> owned(String id) {
    return eventsOf(id, Owned.class).findAny();
  }

  Optional<Standing> standing(String id) {
    return eventsOf(id, Standing.class).findAny();
  }

  public Optional<Reply> reply(String id, String about) {
    return eventsOf(id, Reply.class).filter(reply -> reply.about().equals(about)).findAny();
  }

  /** The id of evalsync's first reply, which starts the thread of an incident that had none. */
  Optional<String> firstReply(String id) {
    return eventsOf(id, Reply.class)
        .flatMap(reply -> Stream.ofNullable(reply.postedTs()))
        .filter(ts -> !ts.isEmpty())
        .min(Comparator.naturalOrder());
  }

  /** The id of the row that belongs to a thread, whether or not it has one yet. */
  public String idOf(String channel, String ts) {
    return byThread.keySet().stream()
        .flatMap(id -> eventsOf(id, Filed.class))
        .filter(filed -> filed.ts() == null && filed.channel().equals(channel))
        .filter(filed -> firstReply(filed.id()).equals(Optional.of(ts)))
        .map(Filed::id)
        .findAny()
        .orElseGet(() -> SlackRowIds.of(channel, ts));
  }

  private <E extends ThreadEvent> Stream<E> eventsOf(String id, Class<E> kind) {
    return byThread.getOrDefault(id, Map.of()).values().stream()
        .filter(kind::isInstance)
        .map(kind::cast);
  }

  /** Queues a reply, unless the thread already has one with the key {@code about}. */
  public void replyOnce(Filed thread, String about, String text) {
    if (reply(thread.id(), about).isEmpty()) {
      String channel = thread.channel();
      write(new Reply(thread.dataset(), thread.id(), about, channel, thread.ts(), text, DUE, null));
    }
  }

  public void write(ThreadEvent event) {
    send(Topic.THREADS, event);
    catchUp();
  }

  /** Returns once Kafka has the event, or throws {@link CannotFinishException}. */
  public void send(Topic topic, Event event) {
    try {
      sender.send(topic, event).orTimeout(SEND_TIMEOUT_SECONDS, TimeUnit.SECONDS).join();
    } catch (CompletionException | KafkaException e) {
      throw new CannotFinishException(
          "Kafka did not confirm a record for Slack: " + Texts.sentence(Texts.rootMessage(e)), e);
    }
  }

  @Override
  public void close() {
    reader.close();
  }
}
