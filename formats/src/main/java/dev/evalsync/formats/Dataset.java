package dev.evalsync.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.formats.columns.Advice;
import dev.evalsync.schemas.PublicApi;
import dev.evalsync.schemas.rows.DatasetName;
import dev.evalsync.schemas.rows.Example;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Rows in order, and what the reader has to say about them.
 *
 * <pre>{@code
 * Dataset stored = Dataset.load(Path.of("evals"));
 * Dataset built = Dataset.of(Example.of("plants", "Where does Acme build?").withNote("In Ontario"));
 * }</pre>
 */
@PublicApi
public record Dataset(List<Row> rows, Remarks remarks) {
  /** A row and where it stands. */
  public record Row(Example example, Location at) {}

  /** Reads a file, or a folder of them. */
  public static Dataset load(Path path) {
    return new DatasetReader(Fields.NONE).read(DatasetFile.under(path));
  }

  /** Reads a file on the class path, such as {@code evals/research.jsonl}. */
  public static Dataset loadResource(String name) {
    return new DatasetReader(Fields.NONE).read(List.of(DatasetFile.resource(name)));
  }

  public static Dataset of(Example... examples) {
    return of(List.of(examples));
  }

  /** Holds the rows to the same rules as those of a file. One with an empty id is given one. */
  public static Dataset of(List<Example> examples) {
    List<Row> rows = new ArrayList<>();
    DatasetScan scan =
        new DatasetScan(Fields.NONE, Advice.FOR_SENDERS, found -> rows.add(found.row()));
    scan.readValues("row", examples.stream().map(Example::toJson).toList());
    return new Dataset(rows, scan.finish());
  }

  public List<Example> examples() {
    return rows.stream().map(Row::example).toList();
  }

  public List<Problem> warnings() {
    return remarks.warnings();
  }

  /** This dataset with every row changed, for instance by the sync rule. */
  public Dataset map(UnaryOperator<Example> change) {
    return new Dataset(
        rows.stream().map(row -> new Row(change.apply(row.example()), row.at())).toList(), remarks);
  }

  /** Writes a new file, or replaces one, in the format that its ending names. */
  public void write(Path file) {
    StringWriter text = new StringWriter();
    FileFormats.writer(FileFormats.ending(file.toString()))
        .write(remarks.title().orNamed(DatasetName.of(file)), examples(), new PrintWriter(text));
    AtomicFiles.write(file, text.toString().getBytes(UTF_8));
  }
}
