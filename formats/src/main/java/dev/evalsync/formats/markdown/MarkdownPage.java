package dev.evalsync.formats.markdown;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Location;
import dev.evalsync.formats.Problem;
import dev.evalsync.formats.io.DatasetFiles;
import dev.evalsync.formats.io.TextFile;
import dev.evalsync.formats.rows.PageRows;
import dev.evalsync.formats.rows.RawRow;
import dev.evalsync.formats.rows.RowMapper;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * A Markdown file split into frontmatter and body, for callers that need more than its row.
 *
 * @param head the text before the body; empty when there is no frontmatter
 */
public record MarkdownPage(
    DatasetFile file, String head, ObjectNode frontmatter, String body, List<Problem> warnings) {

  /** Reads the file in whatever encoding it has, or throws {@link InvalidDatasetException}. */
  public static MarkdownPage read(DatasetFile file) {
    try {
      return of(TextFile.open(DatasetFiles.withBytes(file, DatasetFiles.bytes(file))));
    } catch (IOException e) {
      throw new InvalidDatasetException(List.of(DatasetFiles.unreadable(file, e)));
    }
  }

  static MarkdownPage of(TextFile file) throws IOException {
    String text = file.text();
    Frontmatter place = Frontmatter.find(file, text);
    String head = text.substring(0, place.body());
    String body = text.substring(place.body());
    return new MarkdownPage(file.file(), head, place.keys(file, text), body, file.warnings());
  }

  /** The path without its extension. */
  public String id() {
    return file.path().substring(0, file.path().lastIndexOf('.'));
  }

  /** The body as the row's input, unless the frontmatter has one or the body is blank. */
  public Optional<String> bodyAsInput(Fields fields) {
    if (frontmatter.hasNonNull("input") && !fields.columns().containsValue(PageRows.BODY)) {
      return Optional.empty();
    }

    ObjectNode row = PageRows.row(id(), frontmatter, body, fields);
    boolean named = row.has(PageRows.BODY) && !frontmatter.has(PageRows.BODY);
    return Optional.ofNullable(row.path(named ? PageRows.BODY : "input").textValue());
  }

  /**
   * The row that {@link DatasetReader} would make of this page's file.
   *
   * @throws InvalidInputException if the page is not a valid row
   */
  public Example toExample(RowMapper mapper) {
    ObjectNode row = PageRows.row(id(), frontmatter, body, mapper.fields());
    RawRow raw = new RawRow(row, new Location(file.name(), 1), 0, RawRow.Kind.PAGE);
    return mapper.map(raw, warning -> {}).example();
  }
}
