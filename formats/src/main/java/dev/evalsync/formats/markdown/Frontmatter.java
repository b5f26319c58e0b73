package dev.evalsync.formats.markdown;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.toml.TomlMapper;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.io.TextFile;
import dev.evalsync.formats.yaml.Yaml;
import dev.evalsync.schemas.json.Json;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The offsets of a Markdown file's YAML or TOML, and of its body. All are 0 if it has no
 * frontmatter.
 */
record Frontmatter(int start, int end, int body, boolean isToml) {
  private static final Pattern OPENING =
      Pattern.compile("\\s*^(---|\\+\\+\\+)[ \\t]*(\\r\\n|\\n|\\r)", Pattern.MULTILINE);
  private static final Pattern CLOSING =
      Pattern.compile("(?<=[\\r\\n])(---|\\+\\+\\+)[ \\t]*(\\r\\n|\\n|\\r|\\z)");

  /** In a class of its own, so that only a site that has TOML loads the parser. */
  private static final class Toml {
    static final TomlMapper MAPPER = new TomlMapper();

    static ObjectNode keys(TextFile file, int linesBefore, String toml) {
      try {
        // Read again as JSON, so that numbers get the node types that all other formats give them.
        return (ObjectNode) Json.parse(Json.write(MAPPER.readTree(toml)));
      } catch (JsonProcessingException e) {
        int line = e.getLocation() == null ? 1 : Math.max(1, e.getLocation().getLineNr());
        throw new InvalidDatasetException(
            file.at(linesBefore + line),
            "The frontmatter is not valid TOML: " + e.getOriginalMessage() + ".");
      }
    }
  }

  static Frontmatter find(TextFile file, String text) {
    Matcher opening = OPENING.matcher(text);
    if (!opening.lookingAt()) {
      return new Frontmatter(0, 0, 0, false);
    }
    String fence = opening.group(1);
    Matcher closing = CLOSING.matcher(text).useTransparentBounds(true);
    for (int at = text.indexOf(fence, opening.end()); at >= 0; at = text.indexOf(fence, at + 1)) {
      if (closing.region(at, text.length()).lookingAt()) {
        return new Frontmatter(
            /* start= */ opening.end(), /* end= */ at, closing.end(), fence.equals("+++"));
      }
    }
    throw new InvalidDatasetException(
        file.at(1), "The frontmatter is never closed. End it with a line of " + fence + ".");
  }

  ObjectNode keys(TextFile file, String text) {
    if (start == end) {
      return Json.object();
    }
    int linesBefore = (int) text.substring(0, start).lines().count();
    String written = text.substring(start, end);
    if (isToml) {
      return Toml.keys(file, linesBefore, written);
    }
    if (Yaml.parse(file.file().name(), linesBefore, written) instanceof ObjectNode keys) {
      return keys;
    }
    throw new InvalidDatasetException(
        file.at(linesBefore + 1),
        "The frontmatter must be keys and values, such as \"input: Open?\".");
  }
}
