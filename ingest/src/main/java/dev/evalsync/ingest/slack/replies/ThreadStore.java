package dev.evalsync.ingest.slack.replies;

import static dev.evalsync.schemas.events.ThreadEvent.Reply.Delivery.DUE;

import dev.evalsync.ingest.reply.DatasetTopicReader;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.ThreadEvent;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.events.ThreadEvent.GateStanding;
import dev.evalsync.schemas.events.ThreadEvent.Owned;
import dev.evalsync.schemas.events.ThreadEvent.Reply;
import dev.evalsync.schemas.events.ThreadEvent.Standing;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.Sender;
import dev.evalsync.topics.Topic;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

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
                .computeIfAbsent(
                    event.id(), id -> Collections.synchronizedMap(new LinkedHashMap<>()))
                .put(event.subject(), event));
  }

  public Optional<Filed> filed(String id) {
    return eventsOf(id, Filed.class).findAny();
  }

  /** All incidents of the thread whose first has this id. */
  public List<Filed> incidents(String first) {
    return byThread.keySet().stream()
        .filter(id -> id.equals(first) || id.startsWith(first + "-"))
        .sorted()
        .flatMap(id -> eventsOf(id, Filed.class))
        .toList();
  }

  Optional<GateStanding> gate(String id) {
    return eventsOf(id, GateStanding.class).findAny();
  }

  /** The replies about an incident, oldest first. */
  public List<Reply> replies(String id) {
    return eventsOf(id, Reply.class).toList();
  }

  /** Whether this message is known to be one of the replies in the channel. */
  boolean isPosted(String channel, String ts) {
    return byThread.keySet().stream()
        .flatMap(id -> eventsOf(id, Reply.class))
        .anyMatch(reply -> reply.channel().equals(channel) && ts.equals(reply.postedTs()));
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
  public Optional<String> firstReply(String id) {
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
    return List.copyOf(byThread.getOrDefault(id, Map.of()).values()).stream()
        .filter(kind::isInstance)
        .map(kind::cast);
  }

  /** Queues a reply, unless the thread already has one with the key {@code about}. */
  public void replyOnce(Filed thread, String about, ReplyMessage message) {
    replyOnce(thread, about, message, null);
  }

  /** The same, as an edit of the reply with the key {@code replaces}. */
  public void replyOnce(
      Filed thread, String about, ReplyMessage message, @Nullable String replaces) {
    String reporter = thread.progress() == null ? null : thread.progress().reporter();
    queue(
        new Reply(
            thread.dataset(),
            thread.id(),
            about,
            thread.channel(),
            thread.ts(),
            message.text(),
            DUE,
            null,
            message.buttons(),
            replaces,
            reporter));
  }

  void queue(Reply reply) {
    if (reply(reply.id(), reply.about()).isEmpty()) {
      write(reply);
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
