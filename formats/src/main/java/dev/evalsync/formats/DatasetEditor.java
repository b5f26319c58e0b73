package dev.evalsync.formats;

import dev.evalsync.formats.io.DatasetFiles;
import dev.evalsync.formats.io.Splice;
import dev.evalsync.formats.io.TextFile;
import dev.evalsync.formats.rows.RowChange;
import dev.evalsync.formats.rows.TextFormat;
import dev.evalsync.schemas.PublicApi;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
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
    EditPlan plan = new EditPlan(fields, change, leftAlone);
    Map<DatasetFile, List<RowChange>> changes = new HashMap<>();
    DatasetScan scan =
        new DatasetScan(
            fields,
            found ->
                plan.changesFor(found, original.containsKey(found.file()))
                    .forEach(
                        one ->
                            changes
                                .computeIfAbsent(found.file(), file -> new ArrayList<>())
                                .add(one)));
    scan.readFiles(List.copyOf(original.keySet()));
    scan.finish();
    plan.requireEditable();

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
      plan.verify(edited);
    }
    return edits;
  }

  private Edit edit(DatasetFile file, byte[] bytes, List<RowChange> changes) {
    try {
      TextFormat format = FileFormats.editable(file);
      TextFile source = TextFile.open(file);
      List<Splice> splices = format.edit(source, fields, changes);
      return new Edit(source, bytes, source.encode(Splice.apply(source.text(), splices)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
