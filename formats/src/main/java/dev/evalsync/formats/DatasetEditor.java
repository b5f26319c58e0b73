package dev.evalsync.formats;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.formats.io.DatasetFiles;
import dev.evalsync.formats.io.Splice;
import dev.evalsync.formats.io.TextFile;
import dev.evalsync.formats.rows.RawRow;
import dev.evalsync.formats.rows.RowChange;
import dev.evalsync.formats.rows.RowMapper;
import dev.evalsync.formats.rows.TextFormat;
import dev.evalsync.schemas.PublicApi;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * Changes rows within their files' bytes, and nothing else: comments, order, quoting, encoding and
 * line ends stay. It writes no file; {@link AtomicFiles} does.
 *
 * <pre>{@code
 * List<Edit> edits = new DatasetEditor(Fields.NONE).edit(files, row -> rule.apply(row).example());
 * }</pre>
 */
@PublicApi
public final class DatasetEditor {
  /** One file's bytes before and after. */
  public static final class Edit {
    private final TextFile source;
    private final byte[] before;
    private final byte[] after;

    private Edit(TextFile source, byte[] before, byte[] after) {
      this.source = source;
      this.before = before;
      this.after = after;
    }

    public DatasetFile file() {
      return source.file();
    }

    public byte[] before() {
      return before.clone();
    }

    public byte[] after() {
      return after.clone();
    }

    public Charset charset() {
      return source.charset();
    }
  }

  private final Fields fields;

  public DatasetEditor(Fields fields) {
    this.fields = fields;
  }

  /**
   * The edits that make each row what {@code change} returns for it, which may set its note, its
   * expected answer, its tags and texts in its metadata. The result is read back first; if any row
   * differs, this throws {@link InvalidDatasetException}.
   *
   * @param files all of the dataset's files, since ids are given across them
   */
  public List<Edit> edit(List<DatasetFile> files, UnaryOperator<Example> change) {
    return edit(
        files,
        change,
        (row, why) -> {
          if (!change.apply(row.example()).equals(row.example())) {
            throw new InvalidDatasetException(row.at(), "Nothing was written. " + why);
          }
        });
  }

  /**
   * As {@link #edit(List, UnaryOperator)}, but a row that must not be written to stays as it is:
   * one whose reading is doubtful, or whose file or tool takes no edit.
   *
   * @param leftAlone is given each such row with the reason, in place of {@code change}
   */
  public List<Edit> edit(
      List<DatasetFile> files,
      UnaryOperator<Example> change,
      BiConsumer<Dataset.Row, String> leftAlone) {
    Map<DatasetFile, byte[]> original = new LinkedHashMap<>();
    for (DatasetFile file : files) {
      byte[] bytes = DatasetFiles.bytes(file);
      original.put(DatasetFiles.withBytes(file, bytes), bytes);
    }
    RowMapper mapper = new RowMapper(fields);
    List<ExpectedRow> wanted = new ArrayList<>();
    Set<RawRow> touched = Collections.newSetFromMap(new IdentityHashMap<>());
    Map<DatasetFile, List<RowChange>> changes = new HashMap<>();
    DatasetScan scan =
        new DatasetScan(
            fields,
            found -> {
              Optional<String> obstacle = obstacle(found, original.containsKey(found.file()));
              obstacle.ifPresent(why -> leftAlone.accept(found.row(), why));
              Example after =
                  obstacle.isPresent()
                      ? found.row().example()
                      : change.apply(found.row().example());
              Example before = found.row().example();
              wanted.add(
                  ExpectedRow.of(
                      after, found.row().at(), !after.outputs().equals(before.outputs())));
              // One raw row can stand for several rows, and is edited once.
              if (!after.equals(before) && touched.add(found.raw())) {
                changes
                    .computeIfAbsent(found.file(), file -> new ArrayList<>())
                    .addAll(mapper.changesFor(found.raw(), before, after));
              }
            });
    scan.readFiles(List.copyOf(original.keySet()));
    scan.finish();

    List<Edit> edits = new ArrayList<>();
    List<DatasetFile> edited = new ArrayList<>();
    for (Map.Entry<DatasetFile, byte[]> entry : original.entrySet()) {
      DatasetFile file = entry.getKey();
      List<RowChange> inFile = changes.remove(file);
      if (inFile != null) {
        Edit edit = edit(file, entry.getValue(), inFile);
        edits.add(edit);
        file = DatasetFiles.withBytes(file, edit.after);
      }
      edited.add(file);
    }
    if (!edits.isEmpty()) {
      verify(edited, wanted);
    }
    return edits;
  }

  private static Optional<String> obstacle(DatasetScan.ScannedRow found, boolean given) {
    String name = found.file().name();
    if (!FileFormats.isEditable(found.file().path())) {
      return Optional.of(
          "evalsync can't write to "
              + name
              + ". A run syncs its own copy; to keep the criteria in the file, save it as CSV.");
    }
    return given
        ? found.obstacle()
        : Optional.of("It stands in " + name + ". Sync the folder that holds both files.");
  }

  private Edit edit(DatasetFile file, byte[] bytes, List<RowChange> changes) {
    if (changes.get(0).row().kind() == RawRow.Kind.COMPILED) {
      throw new InvalidDatasetException(
          new Location(file.name(), 0),
          "This file is compiled, and the next build would undo an edit. Sync the Markdown"
              + " examples, then build.");
    }
    try {
      TextFormat format = FileFormats.editable(file);
      TextFile source = TextFile.open(file);
      List<Splice> splices = format.edit(source, fields, changes);
      return new Edit(source, bytes, source.encode(Splice.apply(source.text(), splices)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * The row that must be read back after the edit. Only its hash is kept, to save memory.
   *
   * @param mayLackBlanks whether a value that was cleared may read back as absent
   */
  private record ExpectedRow(String id, String hash, Location at, boolean mayLackBlanks) {
    static ExpectedRow of(Example row, Location at, boolean mayLackBlanks) {
      return new ExpectedRow(
          row.id(),
          mayLackBlanks ? RowAppender.contentHash(row) : Hashes.of(row.toJson()),
          at,
          mayLackBlanks);
    }

    Problem mismatch() {
      return new Problem(
          at,
          "Nothing was written, as row "
              + id
              + " would not read back as meant. If it shares text with another row by a YAML anchor"
              + " or merge key, give it metadata of its own; otherwise make the change by hand.");
    }
  }

  private void verify(List<DatasetFile> edited, List<ExpectedRow> wanted) {
    List<Problem> problems = new ArrayList<>();
    Iterator<ExpectedRow> expected = wanted.iterator();
    Consumer<Dataset.Row> compare =
        row -> {
          ExpectedRow right = expected.hasNext() ? expected.next() : null;
          ExpectedRow got =
              ExpectedRow.of(row.example(), row.at(), right != null && right.mayLackBlanks);
          if (right == null || !right.hash.equals(got.hash)) {
            problems.add(requireNonNullElse(right, got).mismatch());
          }
        };
    try {
      new DatasetReader(fields).scan(edited, compare);
    } catch (InvalidDatasetException e) {
      String refusal = "Nothing was written, as the edited file would not read: ";
      throw new InvalidDatasetException(
          e.problems().stream()
              .map(one -> new Problem(one.at(), refusal + one.message()))
              .toList());
    }
    expected.forEachRemaining(row -> problems.add(row.mismatch()));
    if (!problems.isEmpty()) {
      throw new InvalidDatasetException(problems);
    }
  }
}
