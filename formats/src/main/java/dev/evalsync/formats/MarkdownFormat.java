package dev.evalsync.formats;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.events.Change;
import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One row a file: YAML frontmatter between {@code ---} lines, then the body. */
record MarkdownFormat() implements Format {
  private static final Pattern OPENING =
      Pattern.compile("\\s*^---[ \\t]*(\\r\\n|\\n|\\r)", Pattern.MULTILINE);
  private static final Pattern CLOSING =
      Pattern.compile("(?<=[\\r\\n])---[ \\t]*(\\r\\n|\\n|\\r|\\z)");

  /** Where the frontmatter's YAML lies, and where the body begins; all 0 if there is none. */
  private record Parts(int start, int end, int body) {
    static Parts of(TextFile file, String text) {
      Matcher opening = OPENING.matcher(text);
      if (!opening.lookingAt()) {
        return new Parts(0, 0, 0);
      }
      Matcher closing = CLOSING.matcher(text);
      if (!closing.find(opening.end())) {
        throw new InvalidDatasetException(
            file.at(1), "The frontmatter is never closed. End it with a line of ---.");
      }
      return new Parts(/* start= */ opening.end(), /* end= */ closing.start(), closing.end());
    }
  }

  @Override
  public void parse(TextFile file, Fields fields, Sink sink) throws IOException {
    String text = file.text();
    Parts parts = Parts.of(file, text);
    int linesBefore = (int) text.substring(0, parts.start).lines().count();
    JsonNode yaml =
        Yaml.parse(file.file().name(), linesBefore, text.substring(parts.start, parts.end));
    if (text.startsWith("+++")) {
      sink.problem(file.at(1), "This frontmatter is TOML. Write it as YAML, between lines of ---.");
    } else if (!(yaml instanceof ObjectNode frontmatter)) {
      sink.problem(
          file.at(linesBefore + 1),
          "The frontmatter must be keys and values, such as \"input: Open?\".");
    } else if (frontmatter.path("draft").asText().equalsIgnoreCase("true")) {
      sink.warn(file.at(0), "Left out, as it is a draft.");
    } else {
      String path = file.file().path();
      ObjectNode row =
          Pages.row(
              path.substring(0, path.lastIndexOf('.')),
              frontmatter,
              text.substring(parts.body),
              fields);
      sink.row(
          new Written(
              row, file.at(1), 0, parts.body == 0 ? Written.Kind.PLAIN_PAGE : Written.Kind.PAGE));
    }
  }

  @Override
  public List<Splice> edit(TextFile file, Fields fields, List<Change> changes) throws IOException {
    String text = file.text();
    String lineEnd = Splice.lineEnd(text);
    Parts parts = Parts.of(file, text);
    String yaml = text.substring(parts.start, parts.end);
    YamlEditor editor = new YamlEditor(file.file().name(), yaml, lineEnd);
    String edited =
        Splice.apply(
            yaml, changes.stream().flatMap(change -> editor.setAtTop(change).stream()).toList());
    return List.of(
        new Splice(
            parts.start,
            parts.end,
            parts.body == 0 ? "---" + lineEnd + edited + "---" + lineEnd : edited));
  }
}
