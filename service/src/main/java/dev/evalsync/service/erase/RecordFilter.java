package dev.evalsync.service.erase;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.ingest.slack.replies.SlackRowIds;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.events.Control;
import dev.evalsync.schemas.events.DeadLetter;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.service.backup.BackupFile.Entry;
import dev.evalsync.topics.StepTopology;
import dev.evalsync.topics.Topic;
import java.time.Instant;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides what becomes of each record in Kafka. Give it every record to {@link #inspect}, and then
 * each to {@link #apply}. It works on JSON, so that what it does not know of a record stays.
 */
final class RecordFilter {
  private static final String SYNC_STATE = StepTopology.stateTopic("sync");
  private static final Set<String> COUNTED_BY_RUNS = Set.of("run-rows", "held-tasks");
  private static final Set<String> SLACK = Set.of(Topic.INCIDENTS.label(), Topic.THREADS.label());

  private final Erasure erasure;
  private final Redactor redactor;
  private final Map<String, Long> found = new TreeMap<>();
  private final Set<String> idsFound = new HashSet<>();
  private final Set<String> rowsPresent = new HashSet<>();
  private final Set<String> runsBeingHandedOut = new HashSet<>();

  /** The key of an entry in a step's state. */
  private record StateKey(String table, String group, String id) {
    static StateKey of(String key) {
      String[] parts = key.split("\\|", 3);
      return parts.length < 3
          ? new StateKey("", "", "")
          : new StateKey(parts[0], parts[1], parts[2]);
    }

    String dataset() {
      return (group.isEmpty() ? id : group).split("/", 2)[0];
    }
  }

  /** A record with its key and value read. {@code row} is the erased row that it is about. */
  private record Read(
      Entry entry,
      String key,
      @Nullable StateKey state,
      JsonNode value,
      boolean inDataset,
      @Nullable String row) {}

  RecordFilter(Erasure erasure, Redactor redactor) {
    this.erasure = erasure;
    this.redactor = redactor;
  }

  void inspect(Entry entry) {
    Read read = read(entry);
    if (read.row() != null) {
      idsFound.add(read.row());
      Stream.of("inputs", "outputs", "metadata")
          .forEach(part -> redactor.learn(read.value().path("example").path(part)));
    }
    if (read.inDataset()) {
      JsonNode row = read.value().path("example");
      redactor.learnTags(row.path("id").asText(), row.path("tags"));
    }
    if (read.row() != null || (read.inDataset() && erasure.takesDataset())) {
      found.merge(read.state() == null ? entry.topic() : "state", 1L, Long::sum);
    }
    StateKey state = read.state();
    if (state != null && read.inDataset() && entry.topic().equals(SYNC_STATE)) {
      if (state.table().equals("rows") && read.row() != null) {
        note(rowsPresent, state.id(), read.value().hasNonNull("example"));
      } else if (state.table().equals("fan-outs")) {
        note(runsBeingHandedOut, state.id(), entry.value() != null);
      }
    }
  }

  private static void note(Set<String> set, String member, boolean holds) {
    if (holds) {
      set.add(member);
    } else {
      set.remove(member);
    }
  }

  /** How many records are about what is erased, by their topic. */
  Map<String, Long> found() {
    return found;
  }

  Set<String> idsFound() {
    return idsFound;
  }

  /**
   * Such a run has counted rows whose tasks are not written yet, and would never end without one.
   */
  void requireNoRunBeingHandedOut() {
    if (!erasure.takesDataset() && !runsBeingHandedOut.isEmpty()) {
      throw new CannotFinishException(
          "The service was stopped while it handed out a run's rows, so nothing was erased. Let it"
              + " run for a minute, stop it, and erase again.");
    }
  }

  private Read read(Entry entry) {
    String key = entry.key() == null ? "" : new String(entry.key(), UTF_8);
    StateKey state = entry.topic().endsWith(StepTopology.stateTopic("")) ? StateKey.of(key) : null;
    boolean inDataset =
        erasure.dataset().equals(state == null ? Events.dataset(entry.key()) : state.dataset());
    boolean shared =
        SLACK.contains(entry.topic()) || entry.topic().equals(Topic.DEAD_LETTERS.label());
    JsonNode value =
        entry.value() != null && (shared || (inDataset && !erasure.takesDataset()))
            ? Json.parseOrMissing(new String(entry.value(), UTF_8))
            : MissingNode.getInstance();
    String row =
        inDataset
            ? rowsNamed(key, state, value).filter(erasure.ids()::contains).findFirst().orElse(null)
            : null;
    return new Read(entry, key, state, value, inDataset, row);
  }

  private Stream<String> rowsNamed(String key, @Nullable StateKey state, JsonNode value) {
    if (state != null) {
      return state.group().isEmpty() ? Stream.empty() : Stream.of(state.id());
    }
    if (value.path("type").asText().equals("incident_reported")) {
      String thread =
          SlackRowIds.of(
              value.path("channel").asText(),
              Stream.of("thread_ts", "ts", "request")
                  .map(part -> Json.text(value.path(part)))
                  .filter(part -> !part.isEmpty())
                  .findFirst()
                  .orElse(""));
      return erasure.ids().stream()
          .filter(id -> id.equals(thread) || id.equals(value.at("/choice/id").asText()));
    }
    if (value.has("about") && !value.has("id")) {
      return erasure.ids().stream().filter(id -> key.endsWith("/" + id));
    }
    // A tombstone, or a record that can't be read, has only its key to go by.
    return value.isObject()
        ? Stream.of("/id", "/example/id", "/row/id").map(path -> value.at(path).asText())
        : Stream.of(key.split("/", 3)).skip(2);
  }

  void apply(Entry entry, Consumer<Entry> out) {
    Read read = read(entry);
    if (entry.topic().equals(Topic.DEAD_LETTERS.label())
        ? isOurLetter(read)
        : erasure.takesDataset() && isAboutDataset(read)) {
      return;
    }
    if (erasure.takesDataset() || (read.row() == null && !read.value().isObject())) {
      out.accept(entry);
    } else if (read.row() != null) {
      standIn(read, read.row(), out);
    } else {
      ObjectNode value = redactor.redact(((ObjectNode) read.value()).deepCopy());
      if (read.inDataset()) {
        mend(read, value);
      }
      out.accept(value.equals(read.value()) ? entry : with(entry, read.key(), value));
    }
  }

  private boolean isOurLetter(Read read) {
    String content =
        new String(Base64.getMimeDecoder().decode(read.value().path("record").asText()), UTF_8);
    if (erasure.takesDataset()) {
      return read.inDataset() || content.contains("\"" + erasure.dataset() + "\"");
    }
    boolean mayBeOurs = read.inDataset() || read.key().startsWith(DeadLetter.UNKNOWN);
    return mayBeOurs
        && (redactor.mentions(content) || redactor.mentions(read.value().path("cause").asText()));
  }

  /** Slack's alerts about any dataset are kept under the one that it files to. */
  private boolean isAboutDataset(Read read) {
    String id = read.value().path("id").asText();
    return read.inDataset()
        || read.value().path("of").asText().equals(erasure.dataset())
        || id.equals("gate/" + erasure.dataset())
        || (id.startsWith("alert/")
            && read.value().path("text").asText().contains("|" + erasure.dataset() + ">"));
  }

  /** Corrects what was counted or published with the erased rows. */
  private void mend(Read read, ObjectNode value) {
    String type = value.path("type").asText();
    if (read.state() != null && read.state().table().equals("logs")) {
      value.put("rows", Math.max(0, value.path("rows").asLong() - rowsPresent.size()));
    } else if (type.equals("published_revision")) {
      // The source is read anew, so that no verdict leaves out a row that it still holds.
      value.put("reading", "");
    } else if (type.equals("published_row")) {
      String[] hashAndFollows = value.path("hash").asText().split(" ", 2);
      if (hashAndFollows.length == 2 && erasure.ids().contains(hashAndFollows[1])) {
        value.put("hash", hashAndFollows[0] + " " + erasure.alias(hashAndFollows[1]));
      }
    }
  }

  /** Drops a row's record, unless a run counts on it. That one stays, empty and under the alias. */
  private void standIn(Read read, String id, Consumer<Entry> out) {
    Entry entry = read.entry();
    String alias = erasure.alias(id);
    String type = read.value().path("type").asText();
    StateKey state = read.state();
    if (state != null && COUNTED_BY_RUNS.contains(state.table())) {
      byte[] key = String.join("|", state.table(), state.group(), alias).getBytes(UTF_8);
      emptyTask(read.value().path("task"), alias);
      byte[] value =
          entry.value() == null ? null : Json.write(redactor.redact(read.value())).getBytes(UTF_8);
      out.accept(new Entry(entry.topic(), entry.partition(), entry.timestamp(), key, value));
    } else if (state == null && type.equals("row_scored")) {
      ObjectNode scored = redactor.redact((ObjectNode) read.value());
      if (entry.topic().equals(Topic.RESULTS.label())) {
        scored.put("superseded", true);
      }
      out.accept(with(entry, erasure.dataset() + "/superseded/" + alias, scored));
    } else if (state == null && type.equals("task")) {
      emptyTask(read.value(), alias);
      out.accept(with(entry, erasure.dataset() + "/row/" + alias, redactor.redact(read.value())));
    }
  }

  private static void emptyTask(JsonNode value, String alias) {
    if (value instanceof ObjectNode task) {
      task.set(
          "example",
          new Example(alias, Json.object(), Json.object(), Json.object(), List.of()).toJson());
    }
  }

  /**
   * What must come before all else, so that no alias is scored or becomes a row's latest result.
   */
  void begin(int partitions, Instant now, Consumer<Entry> out) {
    Origin origin = new Origin(Source.API, null, null, now);
    BiConsumer<Topic, Event> send =
        (topic, event) -> out.accept(Entry.of(topic, event, partitions, now));
    for (String id : idsFound) {
      send.accept(
          Topic.CONTROLS,
          new Control.RowStopped(erasure.dataset(), erasure.alias(id), Long.MAX_VALUE));
      send.accept(
          Topic.SCORES,
          new RowEvent.RowRemoved(erasure.dataset(), origin, 1, Long.MAX_VALUE, erasure.alias(id)));
    }
  }

  private static Entry with(Entry entry, String key, JsonNode value) {
    return new Entry(
        entry.topic(),
        entry.partition(),
        entry.timestamp(),
        key.getBytes(UTF_8),
        Json.write(value).getBytes(UTF_8));
  }
}
