package dev.evalsync.formats;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.events.Change;
import java.io.IOException;
import java.util.List;

/** One row a file: YAML frontmatter between {@code ---} lines, then the body. */
record MarkdownFormat() implements Format {
  @Override
  public void parse(TextFile file, Fields fields, Sink sink) throws IOException {
    MarkdownPage page = MarkdownPage.of(file, file.text());
    if (page.frontmatter().path("draft").asText().equalsIgnoreCase("true")) {
      sink.warn(file.at(0), "Left out, as it is a draft.");
    } else {
      ObjectNode row = Pages.row(page.id(), page.frontmatter(), page.body(), fields);
      sink.row(
          new Written(
              row,
              file.at(1),
              0,
              page.head().isEmpty() ? Written.Kind.PLAIN_PAGE : Written.Kind.PAGE));
    }
  }

  @Override
  public List<Splice> edit(TextFile file, Fields fields, List<Change> changes) throws IOException {
    String text = file.text();
    String lineEnd = Splice.lineEnd(text);
    Frontmatter place = Frontmatter.find(file, text);
    String yaml = text.substring(place.start(), place.end());
    YamlEditor editor = new YamlEditor(file.file().name(), yaml, lineEnd);
    String edited =
        Splice.apply(
            yaml, changes.stream().flatMap(change -> editor.setAtTop(change).stream()).toList());
    return List.of(
        new Splice(
            place.start(),
            place.end(),
            place.body() == 0 ? "---" + lineEnd + edited + "---" + lineEnd : edited));
  }
}
