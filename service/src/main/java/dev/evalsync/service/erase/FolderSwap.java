package dev.evalsync.service.erase;

import dev.evalsync.formats.AtomicFiles;
import dev.evalsync.judge.graders.SqliteVerdictCache;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.service.DataFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Replaces a data folder's content in one step. The new broker data is made in {@code erase/}, and
 * a file written there last commits it. Whoever opens the folder next finishes or undoes the rest.
 */
public record FolderSwap(DataFolder folder) {
  private Path work() {
    return folder.root().resolve("erase");
  }

  private Path decision() {
    return work().resolve("decided.json");
  }

  Path newBroker() {
    return work().resolve("kafka");
  }

  Path scratchFile() throws IOException {
    return Files.createDirectories(work()).resolve("record.backup");
  }

  void commit(Erasure erasure, Redactor redactor) throws IOException {
    Files.deleteIfExists(scratchFile());
    AtomicFiles.write(decision(), RecordJson.bytes(erasure));
    finish(erasure, redactor);
  }

  /** Returns the erasure that was decided and not finished, if there was one. */
  public Optional<Erasure> recover() throws IOException {
    if (!Files.exists(decision())) {
      deleteTree(work());
      return Optional.empty();
    }
    Erasure erasure = RecordJson.parse(Files.readAllBytes(decision()), Erasure.class);
    finish(erasure, new Redactor(erasure));
    return Optional.of(erasure);
  }

  /** Each step can be done again. */
  private void finish(Erasure erasure, Redactor redactor) throws IOException {
    if (Files.exists(newBroker())) {
      deleteTree(folder.broker());
      Files.move(newBroker(), folder.broker(), StandardCopyOption.ATOMIC_MOVE);
    }
    for (Path cache : folder.copiesOf(erasure.dataset())) {
      deleteTree(cache);
    }
    SqliteVerdictCache.delete(folder.judge(), erasure.dataset());
    SavedRuns saved = new SavedRuns(folder.root(), erasure, warning -> {});
    saved.erase(redactor);
    saved.eraseFromCi(folder.root().resolve("ci"), redactor);
    deleteTree(work());
  }

  private static void deleteTree(Path top) throws IOException {
    if (Files.exists(top)) {
      try (Stream<Path> all = Files.walk(top.toRealPath())) {
        for (Path path : all.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(path);
        }
      }
      Files.deleteIfExists(top);
    }
  }
}
