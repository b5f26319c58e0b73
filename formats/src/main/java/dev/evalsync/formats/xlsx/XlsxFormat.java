package dev.evalsync.formats.xlsx;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.Location;
import dev.evalsync.formats.Problem;
import dev.evalsync.formats.Remarks;
import dev.evalsync.formats.columns.Advice;
import dev.evalsync.formats.csv.CsvFormat;
import dev.evalsync.formats.io.DatasetFiles;
import dev.evalsync.formats.io.TextFile;
import dev.evalsync.formats.rows.FileFormat;
import dev.evalsync.formats.rows.RawRow;
import dev.evalsync.formats.rows.RowSink;
import dev.evalsync.schemas.Texts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Excel workbooks. The library is in {@link Workbook}, so that other formats never load it. */
public final class XlsxFormat implements FileFormat {
  @Override
  public List<String> endings() {
    return List.of("xlsx");
  }

  @Override
  public Structure structure() {
    return Structure.TABLE;
  }

  /** Reads each sheet as the CSV that it would be saved as, so that both give the same rows. */
  @Override
  public void read(DatasetFile file, Fields fields, RowSink sink) throws IOException {
    Location whole = new Location(file.name(), 0);
    List<Workbook.Table> others = new ArrayList<>();
    List<Workbook.Table> tables = Workbook.tables(file, fields);
    for (Workbook.Table table : tables) {
      TextFile csv = TextFile.open(DatasetFiles.withBytes(file, table.csv().getBytes(UTF_8)));
      if (!table.hidden() && CsvFormat.COMMAS.hasInput(csv, fields)) {
        CsvFormat.COMMAS.parse(csv, fields, new SheetSink(table, sink));
        if (!table.commented().isEmpty()) {
          sink.find(
              Remarks.Finding.UNUSED_EXPECTATION,
              whole,
              "No grader reads the comments on cells of \"%s\": %s. If one says what a right answer is, move it to the column of notes."
                  .formatted(
                      table.name(), Texts.shorten(String.join(", ", table.commented()), 100)));
        }
      } else {
        others.add(table);
      }
    }
    if (others.size() == tables.size()) {
      String first =
          tables.stream()
              .flatMap(table -> table.csv().lines())
              .filter(line -> !line.isEmpty())
              .findFirst()
              .orElse("");
      sink.notDataset(
          whole,
          "No sheet has a column that is known to hold the input. The first row is: %s. %s"
              .formatted(Texts.shorten(first, 300), Advice.FOR_FILES.naming("input")));
    } else {
      others.forEach(
          table ->
              sink.warn(
                  whole,
                  "The sheet \"%s\" is left out, as it %s."
                      .formatted(
                          table.name(),
                          table.hidden() ? "is hidden" : "has no column for the input")));
    }
  }

  /** Turns lines of the CSV back into the sheet's row numbers. */
  private record SheetSink(Workbook.Table table, RowSink sink) implements RowSink {
    private Location inSheet(Location at) {
      Map.Entry<Integer, Integer> row = table.rowsByLine().floorEntry(at.line());
      return new Location(at.file(), row == null ? 0 : row.getValue());
    }

    @Override
    public void row(RawRow row) {
      Location at = inSheet(row.at());
      List<Problem> doubts =
          Stream.ofNullable(table.faultyCells().get(at.line()))
              .map(
                  cell ->
                      new Problem(
                          at,
                          "The cell %s of \"%s\" holds an error, or a formula with no result. Mend it, and save the workbook again."
                              .formatted(cell, table.name())))
              .toList();
      sink.row(new RawRow(row.value(), at, row.offset(), row.kind()).withDoubts(doubts));
    }

    @Override
    public void problem(Location at, String message) {
      sink.problem(inSheet(at), message);
    }

    @Override
    public void warn(Location at, String message) {
      sink.warn(inSheet(at), message);
    }

    @Override
    public void find(String rule, Location at, String message) {
      sink.find(rule, inSheet(at), message);
    }
  }
}
