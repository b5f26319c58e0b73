package dev.evalsync.ingest.slack.replies;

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
 * What was filed and what was said, for each thread. Kafka is the record, so it holds across
 * restarts, restores and processes; call {@link #catchUp} before acting on it. Each subject has one
 * writer at a time: the process that holds the dataset's partition of the queue, and for a reply
 * that is due, the one that delivers it.
 */
public final class ThreadStore implements AutoCloseable {
  private static final int PATIENCE_SECONDS = 8;

  private final Sender sender;
  private final DatasetTopicReader<ThreadEvent> tail;
  private final Map<String, Map<String, ThreadEvent>> threads = new ConcurrentHashMap<>();

  public ThreadStore(Cluster cluster, String dataset, Sender sender) {
    this.sender = sender;
    this.tail = new DatasetTopicReader<>(cluster, Topic.THREADS, dataset, ThreadEvent.class);
  }

  public void catchUp() {
    tail.catchUp(
        event ->
            threads
                .computeIfAbsent(event.id(), id -> new ConcurrentHashMap<>())
                .put(event.subject(), event));
  }

  public Optional<Filed> filed(String id) {
    return all(id, Filed.class).findAny();
  }

  public Optional<Owned> owned(String id) {
    return all(id, Owned.class).findAny();
  }

  Optional<Standing> standing(String id) {
    return all(id, Standing.class).findAny();
  }

  public Optional<Reply> reply(String id, String about) {
    return all(id, Reply.class).filter(reply -> reply.about().equals(about)).findAny();
  }

  /** An incident that began with no thread goes on beneath evalsync's first reply. */
  Optional<String> firstReply(String id) {
    return all(id, Reply.class)
        .flatMap(reply -> Stream.ofNullable(reply.postedTs()))
        .filter(ts -> !ts.isEmpty())
        .min(Comparator.naturalOrder());
  }

  /** The id of the row that belongs to a thread, whether or not it has one yet. */
  public String idOf(String channel, String ts) {
    return threads.keySet().stream()
        .flatMap(id -> all(id, Filed.class))
        .filter(
            filed ->
                filed.ts() == null
                    && filed.channel().equals(channel)
                    && firstReply(filed.id()).equals(Optional.of(ts)))
        .map(Filed::id)
        .findAny()
        .orElseGet(() -> SlackRowIds.of(channel, ts));
  }

  private <E extends ThreadEvent> Stream<E> all(String id, Class<E> kind) {
    return threads.getOrDefault(id, Map.of()).values().stream()
        .filter(kind::isInstance)
        .map(kind::cast);
  }

  /** Has the text sent to the thread, unless it was told about this before. */
  public void tellOnce(Filed thread, String about, String text) {
    if (reply(thread.id(), about).isEmpty()) {
      write(
          new Reply(
              thread.dataset(),
              thread.id(),
              about,
              thread.channel(),
              thread.ts(),
              text,
              Reply.Delivery.DUE,
              null));
    }
  }

  public void write(ThreadEvent event) {
    send(Topic.THREADS, event);
    catchUp();
  }

  /** Returns once Kafka has the event, or throws {@link CannotFinishException}. */
  public void send(Topic topic, Event event) {
    try {
      sender.send(topic, event).orTimeout(PATIENCE_SECONDS, TimeUnit.SECONDS).join();
    } catch (CompletionException | KafkaException e) {
      throw new CannotFinishException(
          "Kafka did not confirm a record for Slack: " + Texts.sentence(Texts.rootMessage(e)), e);
    }
  }

  @Override
  public void close() {
    tail.close();
  }
}
