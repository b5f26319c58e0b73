package dev.evalsync.formats.markdown;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Problem;
import dev.evalsync.formats.io.Splice;
import dev.evalsync.formats.io.TextFile;
import dev.evalsync.formats.rows.PageRows;
import dev.evalsync.formats.rows.RawRow;
import dev.evalsync.formats.rows.RowChange;
import dev.evalsync.formats.rows.RowLayout;
import dev.evalsync.formats.rows.RowSink;
import dev.evalsync.formats.rows.TextFormat;
import dev.evalsync.formats.yaml.Yaml;
import dev.evalsync.formats.yaml.YamlEditor;
import java.io.IOException;
import java.util.List;

/**
 * One row a file: YAML frontmatter between {@code ---} lines, or TOML between {@code +++}, then the
 * body.
 */
public final class MarkdownFormat implements TextFormat {
  @Override
  public List<String> endings() {
    return List.of("md", "markdown");
  }

  @Override
  public Structure structure() {
    return Structure.PAGE;
  }

  @Override
  public RowLayout layout(TextFile file, Fields fields, int lastRowLine) {
    throw new InvalidDatasetException(file.at(0), "A Markdown file holds only one row.");
  }

  @Override
  public void parse(TextFile file, Fields fields, RowSink sink) throws IOException {
    MarkdownPage page = MarkdownPage.of(file);
    if (page.frontmatter().path("draft").asText().equalsIgnoreCase("true")) {
      sink.warn(file.at(0), "Left out, as it is a draft.");
    } else {
      ObjectNode row = PageRows.row(page.id(), page.frontmatter(), page.body(), fields);
      RawRow.Kind kind = page.head().isEmpty() ? RawRow.Kind.PLAIN_PAGE : RawRow.Kind.PAGE;
      Frontmatter place = Frontmatter.find(file, page.head());
      List<Problem> doubts =
          page.head().contains("#")
              ? Yaml.doubts(file.file().name(), page.head().substring(0, place.end()))
              : List.of();
      sink.row(new RawRow(row, file.at(1), 0, kind).withDoubts(doubts));
    }
  }

  @Override
  public List<Splice> edit(TextFile file, Fields fields, List<RowChange> changes)
      throws IOException {
    String text = file.text();
    String lineEnd = Splice.lineEnd(text);
    Frontmatter place = Frontmatter.find(file, text);
    if (place.isToml()) {
      throw new InvalidDatasetException(
          file.at(1),
          "evalsync reads TOML frontmatter, but can't change it. Write it as YAML, between lines of"
              + " ---.");
    }
    String yaml = text.substring(place.start(), place.end());
    YamlEditor editor = new YamlEditor(file.file().name(), yaml, lineEnd);
    String edited =
        Splice.apply(
            yaml, changes.stream().flatMap(change -> editor.setAtTop(change).stream()).toList());
    String head = place.body() == 0 ? "---" + lineEnd + edited + "---" + lineEnd : edited;
    return List.of(new Splice(place.start(), place.end(), head));
  }
}
