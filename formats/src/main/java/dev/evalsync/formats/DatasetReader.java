package dev.evalsync.formats;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.evalsync.formats.columns.Advice;
import dev.evalsync.formats.json.JsonFormat;
import dev.evalsync.schemas.PublicApi;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Reads files as one dataset. Every way in (file, git, API) comes through here, so they agree.
 *
 * <pre>{@code
 * Dataset dataset = new DatasetReader(Fields.NONE).read(DatasetFile.under(Path.of("evals")));
 * }</pre>
 */
@PublicApi
public final class DatasetReader {
  private final Fields fields;

  public DatasetReader(Fields fields) {
    this.fields = fields;
  }

  /** Reads all the files, or throws {@link InvalidDatasetException}; never a part of them. */
  public Dataset read(List<DatasetFile> files) {
    List<Dataset.Row> rows = new ArrayList<>();
    return new Dataset(rows, scan(files, rows::add));
  }

  /**
   * Hands over each row as it is read, and keeps only its id. Problems are thrown at the end, so do
   * nothing lasting with a row before this returns.
   */
  public Remarks scan(List<DatasetFile> files, Consumer<Dataset.Row> each) {
    DatasetScan scan = new DatasetScan(fields, found -> each.accept(found.row()));
    scan.readFiles(files);
    return scan.finish();
  }

  /**
   * Hands over the rows that can be read and ignores the rest, for files that can't be corrected.
   */
  public void salvage(List<DatasetFile> files, Consumer<Example> each) {
    new DatasetScan(fields, found -> each.accept(found.row().example())).readFiles(files);
  }

  /** Reads all the rows that a service listed. A row's line is its place in the list. */
  public Dataset readValues(String name, List<? extends JsonNode> values) {
    List<Dataset.Row> rows = new ArrayList<>();
    DatasetScan scan = new DatasetScan(fields, found -> rows.add(found.row()));
    scan.readHosted(name, values);
    scan.requireNamedColumns();
    return new Dataset(rows, scan.finish());
  }

  /** Reads one row that a service listed. A single row need not have every named column. */
  public Example readValue(JsonNode value) {
    List<Example> rows = new ArrayList<>();
    DatasetScan scan = new DatasetScan(fields, found -> rows.add(found.row().example()));
    scan.readHosted("row", List.of(value));
    scan.finish();
    return rows.get(0);
  }

  /** Reads the body of a request: one row, an array of rows, or JSON Lines. */
  public Dataset readRequest(byte[] body) {
    List<Dataset.Row> rows = new ArrayList<>();
    DatasetScan scan = new DatasetScan(fields, Advice.FOR_SENDERS, found -> rows.add(found.row()));
    scan.readFile(DatasetFile.of("body", body), JsonFormat.LINES, MissingNode.getInstance());
    return new Dataset(rows, scan.finish());
  }
}
