package dev.evalsync.formats;

import com.fasterxml.jackson.databind.JsonNode;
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
    Reading reading = new Reading(fields, found -> each.accept(found.row()));
    reading.readFiles(files);
    return reading.finish();
  }

  /** Hands over the rows that can be read, from files that nobody can mend, such as old ones. */
  public void salvage(List<DatasetFile> files, Consumer<Example> each) {
    new Reading(fields, found -> each.accept(found.row().example())).readFiles(files);
  }

  /** Reads all the rows that a service listed. A row's line is its place in the list. */
  public Dataset readValues(String name, List<? extends JsonNode> values) {
    List<Dataset.Row> rows = new ArrayList<>();
    Reading reading = new Reading(fields, found -> rows.add(found.row()));
    reading.readValues(name, values);
    reading.requireNamedColumns();
    return new Dataset(rows, reading.finish());
  }

  /** Reads one such row again. Alone, it need not have every named column. */
  public Example readValue(JsonNode value) {
    List<Example> rows = new ArrayList<>();
    Reading reading = new Reading(fields, found -> rows.add(found.row().example()));
    reading.readValues("row", List.of(value));
    reading.finish();
    return rows.get(0);
  }

  /** Reads the body of a request: one row, an array of rows, or JSON Lines. */
  public Dataset readRequest(byte[] body) {
    List<Dataset.Row> rows = new ArrayList<>();
    Reading reading = new Reading(fields, Advice.FOR_SENDERS, found -> rows.add(found.row()));
    reading.readFile(DatasetFile.of("body", body), new JsonFormat(true));
    return new Dataset(rows, reading.finish());
  }
}
