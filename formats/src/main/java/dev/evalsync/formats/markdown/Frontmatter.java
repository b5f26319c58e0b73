package dev.evalsync.formats.markdown;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.io.TextFile;
import dev.evalsync.formats.yaml.Yaml;
import dev.evalsync.schemas.json.Json;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The offsets of a Markdown file's YAML and of its body. All are 0 if it has no frontmatter. */
record Frontmatter(int start, int end, int body) {
  private static final Pattern OPENING =
      Pattern.compile("\\s*^---[ \\t]*(\\r\\n|\\n|\\r)", Pattern.MULTILINE);
  private static final Pattern CLOSING =
      Pattern.compile("(?<=[\\r\\n])---[ \\t]*(\\r\\n|\\n|\\r|\\z)");

  static Frontmatter find(TextFile file, String text) {
    if (text.startsWith("+++")) {
      throw new InvalidDatasetException(
          file.at(1), "This frontmatter is TOML. Write it as YAML, between lines of ---.");
    }
    Matcher opening = OPENING.matcher(text);
    if (!opening.lookingAt()) {
      return new Frontmatter(0, 0, 0);
    }
    Matcher closing = CLOSING.matcher(text);
    int dashes = text.indexOf("---", opening.end());
    if (dashes < 0 || !closing.find(dashes)) {
      throw new InvalidDatasetException(
          file.at(1), "The frontmatter is never closed. End it with a line of ---.");
    }
    return new Frontmatter(/* start= */ opening.end(), /* end= */ closing.start(), closing.end());
  }

  ObjectNode keys(TextFile file, String text) {
    if (start == end) {
      return Json.object();
    }
    int linesBefore = (int) text.substring(0, start).lines().count();
    String yaml = text.substring(start, end);
    if (Yaml.parse(file.file().name(), linesBefore, yaml) instanceof ObjectNode keys) {
      return keys;
    }
    throw new InvalidDatasetException(
        file.at(linesBefore + 1),
        "The frontmatter must be keys and values, such as \"input: Open?\".");
  }
}
