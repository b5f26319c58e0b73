package dev.evalsync.topics;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.schemas.json.RecordJson;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * A typed view of part of a step's state. All tables share one store, since each store costs a
 * RocksDB instance for each partition. Keys are a group, which holds no user text, and an id.
 */
public final class StateTable<T> {
  private final KeyValueStore<Bytes, byte[]> store;
  private final String name;
  private final Class<T> type;
  // Caches the last entry, since a counter is read and written again for every record.
  private @Nullable Last<T> last;

  private record Last<T>(String group, String id, Optional<T> value) {}

  StateTable(KeyValueStore<Bytes, byte[]> store, String name, Class<T> type) {
    this.store = store;
    this.name = name;
    this.type = type;
  }

  /** An id and its value. */
  public record Entry<T>(String id, T value) {}

  /** The order in which {@link #scan} returns ids. */
  public static int compare(String a, String b) {
    return Arrays.compareUnsigned(a.getBytes(UTF_8), b.getBytes(UTF_8));
  }

  public Optional<T> get(String group, String id) {
    if (last == null || !last.id().equals(id) || !last.group().equals(group)) {
      last =
          new Last<>(
              group,
              id,
              Optional.ofNullable(store.get(key(group, id)))
                  .map(json -> RecordJson.restore(json, type)));
    }
    return last.value();
  }

  public void put(String group, String id, T value) {
    store.put(key(group, id), RecordJson.bytes(value));
    last = new Last<>(group, id, Optional.of(value));
  }

  public void delete(String group, String id) {
    store.put(key(group, id), null);
    last = null;
  }

  public void deleteAll(String group) {
    List<String> ids;
    try (Stream<Entry<byte[]>> entries = stored(group, null)) {
      ids = entries.map(Entry::id).toList();
    }
    ids.forEach(id -> delete(group, id));
  }

  /** The group's entries in order, from the one after {@code after}. Close the stream. */
  public Stream<Entry<T>> scan(String group, @Nullable String after) {
    return stored(group, after)
        .map(entry -> new Entry<>(entry.id(), RecordJson.restore(entry.value(), type)));
  }

  private Stream<Entry<byte[]>> stored(String group, @Nullable String after) {
    byte[] prefix = key(group, "").get();
    // No UTF-8 text holds the byte FF, so this ends the group.
    byte[] end = Arrays.copyOf(prefix, prefix.length + 1);
    end[prefix.length] = (byte) 0xFF;
    KeyValueIterator<Bytes, byte[]> entries =
        store.range(key(group, after == null ? "" : after + '\0'), Bytes.wrap(end));
    return StreamSupport.stream(
            Spliterators.spliteratorUnknownSize(entries, Spliterator.ORDERED), false)
        .onClose(entries::close)
        .map(
            entry -> {
              byte[] key = entry.key.get();
              return new Entry<>(
                  new String(key, prefix.length, key.length - prefix.length, UTF_8), entry.value);
            });
  }

  private Bytes key(String group, String id) {
    return Bytes.wrap((name + '|' + group + '|' + id).getBytes(UTF_8));
  }
}
