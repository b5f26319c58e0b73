package dev.evalsync.ingest.source;

import dev.evalsync.formats.Dataset;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.StatusEvent.RowPlaces;
import dev.evalsync.schemas.events.StatusEvent.RowPlaces.InFile;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.topics.Sender;
import dev.evalsync.topics.Topic;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Says in which file and line each row stands. It sends only the parts that have changed. */
final class PlacePublisher {
  private final String dataset;
  private final Sender sender;
  private final Map<Integer, String> sent = new HashMap<>();

  /** It holds for as long as the sender does, whose failed transaction would make it wrong. */
  PlacePublisher(String dataset, Sender sender) {
    this.dataset = dataset;
    this.sender = sender;
  }

  void send(List<Dataset.Row> rows) {
    Map<Integer, Map<String, InFile>> parts = new TreeMap<>();
    for (Dataset.Row row : rows) {
      String key = RowPlaces.key(row.example().id());
      InFile file =
          parts
              .computeIfAbsent(RowPlaces.partOf(key), part -> new TreeMap<>())
              .computeIfAbsent(
                  row.at().file(), name -> new InFile(name, new ArrayList<>(), new ArrayList<>()));
      file.keys().add(key);
      file.lines().add(row.at().line());
    }
    parts.forEach(
        (part, files) -> {
          RowPlaces places = new RowPlaces(dataset, part, List.copyOf(files.values()));
          String hash = Hashes.sha256(Events.value(places));
          if (!hash.equals(sent.put(part, hash))) {
            sender.send(Topic.STATUS, places);
          }
        });
  }
}
