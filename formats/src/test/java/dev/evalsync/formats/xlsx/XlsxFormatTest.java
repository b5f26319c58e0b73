package dev.evalsync.formats.xlsx;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetEditor;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.schemas.json.Json;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;

class XlsxFormatTest {
  private static final String HEADER =
      "<row r='2'>" + text("A2", "id") + text("B2", "Question") + text("C2", "Expected") + "</row>";

  private static String text(String cell, String text) {
    return "<c r='%s' t='inlineStr'><is><t>%s</t></is></c>".formatted(cell, text);
  }

  /**
   * A workbook of one sheet, whose second style is a date, counted from 1904. {@code padding} is
   * the size of a part that holds nothing.
   */
  private static List<DatasetFile> workbook(String rows, int padding) throws IOException {
    return workbook(rows, "", "", padding);
  }

  private static List<DatasetFile> workbook(
      String rows, String merges, String comments, int padding) throws IOException {
    Map<String, String> parts =
        Map.of(
            "[Content_Types].xml",
            """
            <Types><Override PartName='/xl/workbook.xml' ContentType='application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml'/>
            <Override PartName='/xl/styles.xml' ContentType='application/vnd.openxmlformats-officedocument.spreadsheetml.styles+xml'/></Types>\
            """,
            "xl/_rels/workbook.xml.rels",
            "<Relationships><Relationship Id='s'"
                + " Target='worksheets/sheet1.xml'/></Relationships>",
            "xl/workbook.xml",
            "<workbook"
                + " xmlns:r='http://schemas.openxmlformats.org/officeDocument/2006/relationships'><workbookPr"
                + " date1904='1'/><sheets><sheet name='Cases' sheetId='1'"
                + " r:id='s'/></sheets></workbook>",
            "xl/styles.xml",
            "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/></cellXfs></styleSheet>",
            "xl/worksheets/sheet1.xml",
            "<worksheet><sheetData>"
                + rows
                + "</sheetData><mergeCells>"
                + merges
                + "</mergeCells></worksheet>",
            "xl/worksheets/_rels/sheet1.xml.rels",
            "<Relationships><Relationship Id='c' Type='r/comments'"
                + " Target='../comments1.xml'/></Relationships>",
            "xl/comments1.xml",
            "<comments>" + comments + "</comments>");
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, String> part : parts.entrySet()) {
        zip.putNextEntry(new ZipEntry(part.getKey()));
        zip.write(part.getValue().getBytes(UTF_8));
      }
      zip.putNextEntry(new ZipEntry("padding"));
      for (int megabytes = 0; megabytes < padding; megabytes++) {
        zip.write(new byte[1 << 20]);
      }
    }
    return List.of(DatasetFile.of("a.xlsx", bytes.toByteArray()));
  }

  @Test
  void cellsAreReadAsTheyShowAndNeverWritten() throws IOException {
    List<DatasetFile> files =
        workbook(
            HEADER
                + "<row r='3'><c r='A3'><v>1</v></c>"
                + text("B3", "Two\n\"lines\", here")
                + "<c r='C3'><v>1.1000000000000001</v></c></row>"
                + "<row r='7'><c r='A7'><v>2</v></c>"
                + text("B7", "When?")
                + "<c r='C7' s='1'><v>44620</v></c></row>"
                + "<row r='8'><c r='A8'><v>3</v></c>"
                + text("B8", "Sum?")
                + "<c r='C8' t='e'><v>#REF!</v></c></row>",
            0);
    Dataset dataset = new DatasetReader(Fields.NONE).read(files);

    assertThat(dataset.rows().subList(0, 2))
        .extracting(row -> row.at() + " " + Json.valuesText(row.example().toJson()).strip())
        .containsExactly("a.xlsx:3 1\nTwo\n\"lines\", here\n1.1", "a.xlsx:7 2\nWhen?\n2026-03-01");
    assertThat(dataset.remarks().findings()).singleElement().asString().contains("a.xlsx:8", "C8");
    assertThatThrownBy(
            () -> new DatasetEditor(Fields.NONE).edit(files, row -> row.withMetadata("k", "v")))
        .hasMessageContaining("can't write to a.xlsx");
  }

  @Test
  void unknownColumnsAndTooLargeAWorkbookAreRefused() {
    assertThatThrownBy(
            () ->
                new DatasetReader(Fields.NONE).read(workbook(HEADER.replace("Question", "Ask"), 0)))
        .hasMessageContainingAll("Ask", "--field input=");
    assertThatThrownBy(() -> new DatasetReader(Fields.NONE).read(workbook(HEADER, 101)))
        .hasMessageContaining("limit of 100 MB");
  }

  @Test
  void mergedCellHoldsForEachOfItsRowsAndCommentsAreReported() throws IOException {
    String rows =
        HEADER
            + "<row r='3'>"
            + text("A3", "a")
            + text("B3", "Norway?")
            + text("C3", "12")
            + "</row>"
            + "<row r='4'>"
            + text("A4", "b")
            + text("B4", "Sweden?")
            + "</row><row r='5'><c r='A5'/></row>"
            + "<row r='6'>"
            + text("A6", "c")
            + text("B6", "Mars?")
            + "</row>";

    Dataset dataset =
        new DatasetReader(Fields.NONE)
            .read(workbook(rows, "<mergeCell ref='C3:C5'/>", "<comment ref='C6'/>", 0));

    assertThat(dataset.examples())
        .extracting(row -> row.outputs().path("expected").asText())
        .containsExactly("12", "12", "");
    assertThat(dataset.remarks().findings()).singleElement().asString().contains("comments", "C6");
  }

  @Test
  void tallHeaderIsNoQuestion() {
    String rows = HEADER + "<row r='3'>" + text("C3", "in euros") + "</row>";

    assertThatThrownBy(
            () ->
                new DatasetReader(Fields.NONE)
                    .read(workbook(rows, "<mergeCell ref='B2:B3'/>", "", 0)))
        .hasMessageContaining("has no input");
  }

  @Test
  void checksWithTheQuotesOfAutoCorrectAreReported() throws IOException {
    String rows =
        HEADER.replace("</row>", text("D2", "checks") + "</row><row r='3'>")
            + text("B3", "Norway?")
            + text("D3", "[{“type”:“contains”,“value”:“12”}]")
            + "</row>";

    assertThat(new DatasetReader(Fields.NONE).read(workbook(rows, 0)).remarks().findings())
        .singleElement()
        .asString()
        .contains("straight double quotes");
  }
}
