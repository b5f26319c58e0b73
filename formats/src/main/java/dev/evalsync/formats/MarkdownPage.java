package dev.evalsync.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;

/**
 * A Markdown file taken apart, for callers that need more than its row, as the catalog does.
 *
 * @param head the text before the body; empty when there is no frontmatter
 */
public record MarkdownPage(
    DatasetFile file, String head, ObjectNode frontmatter, String body, List<Problem> warnings) {
  public static boolean isMarkdown(String path) {
    return Format.isMarkdown(path);
  }

  /** Reads the file in whatever encoding it has, or throws {@link InvalidDatasetException}. */
  public static MarkdownPage read(DatasetFile file) {
    try (InputStream in = file.content().open()) {
      byte[] bytes = in.readAllBytes();
      String text = new String(bytes, UTF_8);
      // A catalog has thousands of small files, and nearly none needs the closer look.
      if (text.startsWith("---") && text.indexOf(0xFFFD) < 0 && !text.contains("<<<<<<<")) {
        return of(new TextFile(file, UTF_8, false, List.of()), text);
      }
      TextFile inspected = TextFile.open(file.withBytes(bytes));
      return of(inspected, inspected.text());
    } catch (IOException e) {
      throw new InvalidDatasetException(
          new Location(file.name(), 0), "The file can't be read: " + Texts.rootMessage(e));
    }
  }

  static MarkdownPage of(TextFile file, String text) {
    Frontmatter place = Frontmatter.find(file, text);
    return new MarkdownPage(
        file.file(),
        text.substring(0, place.body()),
        place.keys(file, text),
        text.substring(place.body()),
        file.warnings());
  }

  /** The path without its extension. */
  public String id() {
    return file.path().substring(0, file.path().lastIndexOf('.'));
  }

  /** The body as the row's input, unless the frontmatter has one or the body is blank. */
  public Optional<String> bodyAsInput(Fields fields) {
    if (frontmatter.hasNonNull("input") && !fields.columns().containsValue(Pages.BODY)) {
      return Optional.empty();
    }
    ObjectNode row = Pages.row(id(), frontmatter, body, fields);
    return Optional.ofNullable(
        row.path(row.has(Pages.BODY) && !frontmatter.has(Pages.BODY) ? Pages.BODY : "input")
            .textValue());
  }

  /**
   * Makes of pages the rows that {@link DatasetReader} makes of their files. Not for two threads.
   */
  public static final class Rows {
    private final Fields fields;
    private final RowShape shape;

    public Rows(Fields fields) {
      this.fields = fields;
      this.shape = new RowShape(fields);
    }

    /** Throws {@link InvalidInputException} when the page is no row. */
    public Example of(MarkdownPage page) {
      ObjectNode row = Pages.row(page.id(), page.frontmatter, page.body, fields);
      Written written = new Written(row, new Location(page.file.name(), 1), 0, Written.Kind.PAGE);
      return shape.canonical(written, warning -> {}).example();
    }
  }
}
