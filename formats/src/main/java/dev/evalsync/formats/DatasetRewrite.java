package dev.evalsync.formats;

import dev.evalsync.formats.io.ChangeSpool;
import dev.evalsync.formats.io.DatasetFiles;
import dev.evalsync.formats.io.Splice;
import dev.evalsync.formats.io.SpliceWriter;
import dev.evalsync.formats.io.TempFolder;
import dev.evalsync.formats.io.TextFile;
import dev.evalsync.formats.rows.RowChange;
import dev.evalsync.formats.rows.StreamingFormat;
import dev.evalsync.formats.rows.TextFormat;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Makes the edits of {@link DatasetEditor} in files on disk, by way of temporary copies, so that
 * the size of a JSON or CSV file does not matter. No file is replaced until all read back as meant.
 */
public final class DatasetRewrite implements AutoCloseable {
  private final Fields fields;
  private final TempFolder scratch = TempFolder.create("evalsync-sync");
  private final Map<DatasetFile, Path> copies = new LinkedHashMap<>();
  private final Map<DatasetFile, String> digests = new HashMap<>();
  private final Map<DatasetFile, ChangeSpool> spooled = new HashMap<>();
  private final Map<DatasetFile, List<RowChange>> held = new HashMap<>();
  // It is fair, so that whoever stops the writing gets its turn after the current file.
  private final Lock writing = new ReentrantLock(true);
  private final List<String> written = new ArrayList<>();
  private @Nullable ChangeSpool current;
  private boolean stopped;

  public DatasetRewrite(Fields fields) {
    this.fields = fields;
  }

  /**
   * Takes what {@link DatasetEditor#edit} takes, and returns the names of the files that changed.
   */
  public List<String> apply(
      List<DatasetFile> files,
      UnaryOperator<Example> change,
      BiConsumer<Dataset.Row, String> leftAlone)
      throws IOException {
    files.forEach(file -> digests.put(file, digest(file)));
    EditPlan plan = new EditPlan(fields, change, leftAlone);
    scan(files, plan);
    plan.requireEditable();
    for (DatasetFile file : files) {
      if (spooled.containsKey(file) || held.containsKey(file)) {
        copies.put(file, editedCopy(file));
      }
    }
    if (!copies.isEmpty()) {
      plan.verify(files.stream().map(this::asEdited).toList());
    }
    copies
        .keySet()
        .forEach(
            file ->
                AtomicFiles.requireReplaceable(
                    Path.of(file.name()), () -> digest(file).equals(digests.get(file))));
    copies.forEach(this::replace);
    return List.copyOf(written);
  }

  private void scan(List<DatasetFile> files, EditPlan plan) {
    DatasetScan scan =
        new DatasetScan(
            fields,
            found ->
                plan.changesFor(found, digests.containsKey(found.file()))
                    .forEach(change -> keep(found.file(), change)));
    scan.readFiles(files);
    scan.finish();
  }

  private void keep(DatasetFile file, RowChange change) {
    if (!(FileFormats.editable(file) instanceof StreamingFormat)) {
      held.computeIfAbsent(file, unused -> new ArrayList<>()).add(change);
      return;
    }
    ChangeSpool spool =
        spooled.computeIfAbsent(
            file, unused -> new ChangeSpool(scratch.path().resolve("changes-" + spooled.size())));
    try {
      if (current != null && !current.equals(spool)) {
        current.close();
      }
      current = spool;
      spool.add(change);
    } catch (IOException e) {
      throw new CannotFinishException(
          "Nothing was written, as "
              + scratch.path()
              + " can't take a copy: "
              + Texts.rootMessage(e),
          e);
    }
  }

  private Path editedCopy(DatasetFile file) throws IOException {
    Path copy = scratch.path().resolve("copy-" + copies.size());
    TextFile source = TextFile.open(file);
    TextFormat format = FileFormats.editable(file);
    try (SpliceWriter out = new SpliceWriter(source, copy);
        ChangeSpool spool = spooled.remove(file)) {
      if (format instanceof StreamingFormat streaming && spool != null) {
        streaming.edit(source, fields, spool, out);
      } else {
        format.edit(source, fields, Objects.requireNonNull(held.remove(file))).stream()
            .sorted(Comparator.comparingInt(Splice::start))
            .forEach(out);
      }
    }
    return copy;
  }

  private DatasetFile asEdited(DatasetFile file) {
    Path copy = copies.get(file);
    return copy == null ? file : DatasetFiles.withContent(file, () -> Files.newInputStream(copy));
  }

  private void replace(DatasetFile file, Path copy) {
    writing.lock();
    try {
      if (stopped) {
        throw new CannotFinishException("The other files were left as they are.");
      }
      AtomicFiles.write(Path.of(file.name()), out -> Files.copy(copy, out));
      written.add(file.name());
    } finally {
      writing.unlock();
    }
  }

  private static String digest(DatasetFile file) {
    try (DigestInputStream in =
        new DigestInputStream(file.content().open(), MessageDigest.getInstance("SHA-256"))) {
      in.transferTo(OutputStream.nullOutputStream());
      return HexFormat.of().formatHex(in.getMessageDigest().digest());
    } catch (IOException e) {
      throw new InvalidDatasetException(List.of(DatasetFiles.unreadable(file, e)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Any thread may call this. No further file is replaced, and it returns those that were. */
  public List<String> stop() {
    writing.lock();
    try {
      stopped = true;
      scratch.close();
      return List.copyOf(written);
    } finally {
      writing.unlock();
    }
  }

  @Override
  public void close() throws IOException {
    if (current != null) {
      current.close();
    }
    stop();
  }
}
