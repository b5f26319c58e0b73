package dev.evalsync.catalog.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.Problem;
import dev.evalsync.formats.Yaml;
import dev.evalsync.schemas.Json;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Splits a Markdown file into frontmatter and body. */
final class MarkdownSource {
  private static final Pattern HEAD =
      Pattern.compile("(?s)---[ \\t]*\\r?\\n(.*?)(?<=\\n)---[ \\t]*(\\r?\\n|\\z)");
  private static final List<String> EXAMPLE_KEYS =
      List.of(
          "input",
          "inputs",
          "expected_output",
          "expected",
          "outputs",
          "notes",
          "grader",
          "rubric",
          "min_score",
          "expected_behavior",
          "evaluation_criteria",
          "failure_mode",
          "bug_reference");

  private MarkdownSource() {}

  static Written read(DatasetFile file, Consumer<Problem> warn) {
    try (InputStream in = file.content().open()) {
      String text = new String(in.readAllBytes(), UTF_8);
      Matcher head = HEAD.matcher(text);
      if (!head.lookingAt()) {
        return new Written(file.name(), file.path(), 1, "", Json.object(), text);
      }
      ObjectNode keys = (ObjectNode) Yaml.parse(file.name(), text.substring(0, head.end(1)));
      return new Written(
          file.name(), file.path(), 1, head.group(), keys, text.substring(head.end()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static @Nullable Example example(Entity entity, Fields fields) {
    ObjectNode keys = entity.written.frontmatter();
    if (EXAMPLE_KEYS.stream().noneMatch(keys::has)) {
      return null;
    }
    ObjectNode row = Json.object().setAll(keys);
    row.put("id", entity.id);
    if (entity.bodyIsInput()) {
      row.put("input", entity.written.bodyText());
    }
    return new DatasetReader(fields).readRequest(Json.write(row).getBytes(UTF_8)).examples().get(0);
  }
}
