package dev.evalsync.service.erase;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.AtomicFiles;
import dev.evalsync.judge.runs.ReportFile;
import dev.evalsync.judge.runs.RunStore;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.runs.RowCounts;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The runs that the {@code run} command saved in a data folder. */
record SavedRuns(RunStore store, Erasure erasure) {
  SavedRuns(Path root, Erasure erasure, Consumer<String> warnings) {
    this(new RunStore(Path.of(""), root, warnings), erasure);
  }

  /**
   * The ids of the runs that may hold what is erased, each with the erased rows that it is known to
   * hold.
   */
  Map<String, Set<String>> find() {
    Map<String, Set<String>> found = new TreeMap<>();
    for (String run : ofDataset()) {
      Optional<Path> report = store.files(run).stream().filter(RunStore::isReport).findAny();
      Set<String> rows =
          report.stream()
              .flatMap(file -> ReportFile.read(file).rows().stream())
              .map(RowCounts::id)
              .filter(erasure.ids()::contains)
              .collect(Collectors.toSet());
      if (erasure.takesDataset() || report.isEmpty() || !rows.isEmpty()) {
        found.put(run, rows);
      }
    }
    return found;
  }

  private List<String> ofDataset() {
    return store.list().stream()
        .filter(run -> run.dataset().equals(erasure.dataset()))
        .map(RunStore.Listed::run)
        .toList();
  }

  /** A journal and the cache go whole, since only hashes say which row an entry is about. */
  void erase(Redactor redactor) throws IOException {
    store.deleteCache(erasure.dataset());
    if (erasure.takesDataset()) {
      for (String run : ofDataset()) {
        store.delete(run);
      }
      return;
    }
    // The reports come last, since only they tell a second try what the rows held.
    List<Path> files =
        ofDataset().stream()
            .flatMap(run -> store.files(run).stream())
            .sorted(Comparator.comparing(RunStore::isReport))
            .toList();
    for (Path report : files.stream().filter(RunStore::isReport).toList()) {
      learn(Json.parse(Files.readString(report)), redactor);
    }
    for (Path file : files) {
      if (file.toString().endsWith(".json")) {
        rewrite(file, redactor);
      } else {
        Files.delete(file);
      }
    }
  }

  /**
   * The reports of the {@code ci} command go whole. A baseline only loses the rows, since the next
   * job would compare nothing without it.
   */
  void eraseFromCi(Path ci, Redactor redactor) throws IOException {
    for (String report : List.of("junit.xml", "report.md", "report.html", "report.json")) {
      Files.deleteIfExists(ci.resolve(report));
    }
    Path baselines = ci.resolve("baselines");
    if (!Files.isDirectory(baselines)) {
      return;
    }
    Pattern name = Pattern.compile(Pattern.quote(erasure.dataset()) + "(\\+.*)?\\.json");
    try (DirectoryStream<Path> files =
        Files.newDirectoryStream(
            baselines, file -> name.matcher(file.getFileName().toString()).matches())) {
      for (Path file : files) {
        if (erasure.takesDataset()) {
          Files.delete(file);
        } else {
          rewrite(file, redactor);
        }
      }
    }
  }

  private void rewrite(Path file, Redactor redactor) throws IOException {
    JsonNode before = Json.parse(Files.readString(file));
    learn(before, redactor);
    ObjectNode after = redactor.redact(before.<ObjectNode>deepCopy());
    redactor.redactRequest(after);
    if (after.path("breakdown") instanceof ArrayNode groups && !after.equals(before)) {
      Set<String> names =
          after
              .path("examples")
              .valueStream()
              .flatMap(row -> row.path("labels").valueStream())
              .flatMap(label -> label.isArray() ? label.valueStream() : Stream.of(label))
              .map(JsonNode::asText)
              .collect(Collectors.toSet());
      groups.removeIf(group -> !names.contains(group.path("name").asText()));
    }
    if (!after.equals(before)) {
      AtomicFiles.write(file, Json.write(after).getBytes(StandardCharsets.UTF_8));
    }
  }

  private void learn(JsonNode saved, Redactor redactor) {
    for (JsonNode row : saved.path("examples")) {
      String id = row.path("id").asText();
      redactor.learnTags(id, row.path("labels"));
      if (erasure.ids().contains(id)) {
        Stream.of("inputs", "reference", "criteria").map(row::path).forEach(redactor::learn);
      }
    }
  }
}
