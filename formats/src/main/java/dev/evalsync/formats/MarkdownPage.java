package dev.evalsync.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.Json;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A Markdown file taken apart, for callers that need more than its row, as the catalog does.
 *
 * @param head the text before the body; empty when there is no frontmatter
 */
public record MarkdownPage(
    DatasetFile file, String head, ObjectNode frontmatter, String body, List<Problem> warnings) {
  private static final Pattern OPENING =
      Pattern.compile("\\s*^---[ \\t]*(\\r\\n|\\n|\\r)", Pattern.MULTILINE);
  private static final Pattern CLOSING =
      Pattern.compile("(?<=[\\r\\n])---[ \\t]*(\\r\\n|\\n|\\r|\\z)");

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

  private static MarkdownPage of(TextFile file, String text) {
    if (text.startsWith("+++")) {
      throw new InvalidDatasetException(
          file.at(1), "This frontmatter is TOML. Write it as YAML, between lines of ---.");
    }
    Matcher opening = OPENING.matcher(text);
    if (!opening.lookingAt()) {
      return new MarkdownPage(file.file(), "", Json.object(), text, file.warnings());
    }
    Matcher closing = CLOSING.matcher(text);
    int dashes = text.indexOf("---", opening.end());
    if (dashes < 0 || !closing.find(dashes)) {
      throw new InvalidDatasetException(
          file.at(1), "The frontmatter is never closed. End it with a line of ---.");
    }
    int linesBefore = (int) opening.group().lines().count();
    String yaml = text.substring(opening.end(), closing.start());
    if (FlatYaml.parse(yaml).orElseGet(() -> Yaml.parse(file.file().name(), linesBefore, yaml))
        instanceof ObjectNode keys) {
      return new MarkdownPage(
          file.file(),
          text.substring(0, closing.end()),
          keys,
          text.substring(closing.end()),
          file.warnings());
    }
    throw new InvalidDatasetException(
        file.at(linesBefore + 1),
        "The frontmatter must be keys and values, such as \"input: Open?\".");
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
