package dev.evalsync.sync;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetEditor;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.FileFormats;
import dev.evalsync.formats.yaml.Yaml;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class RoundTripTest {
  enum Style {
    JSON_LINES("a.jsonl"),
    JSON("a.json"),
    YAML("a.yml"),
    FLOW_YAML("a.yaml"),
    CSV("a.csv"),
    TSV("a.tsv"),
    MARKDOWN("a.md");

    private final String file;

    Style(String file) {
      this.file = file;
    }
  }

  private static Arbitrary<String> texts() {
    return Arbitraries.of(
            "a", "b c", " ", "\n", "\r\n", "\t", "\"", "'", ",", ";", ": ", " #", "- ", "=", "\\",
            "{", "]", "*", "&", "|", "é", "😀", "\u2028", "\u0085", "\u001b", "no", "null", "1.10",
            "---", "%", "$1")
        .list()
        .ofMaxSize(5)
        .map(parts -> String.join("", parts));
  }

  @Provide
  Arbitrary<List<Example>> rows() {
    return Combinators.combine(
            texts(),
            texts().optional(0.8),
            texts().optional(0.5),
            Arbitraries.integers().between(0, 5))
        .as(
            (input, note, copy, kind) -> {
              Example row = Example.of("", input + "?");
              row = note.map(row::withNote).orElse(row);
              if (copy.isPresent()) {
                row = row.withMetadata(Example.EXPECTED_BEHAVIOR, copy.get());
              }
              return switch (kind) {
                case 0, 1 -> row.withMetadata(Example.NOTE_HASH, Notes.hash(copy.orElse("")));
                case 2 -> row.withExpected(input).withTags("t" + input);
                case 3 ->
                    new Example(
                        "",
                        row.inputs().set("n", Json.number("-1.10")),
                        row.outputs(),
                        row.metadata().putNull("k" + input),
                        List.of());
                case 4 -> row.withMetadata(Example.NOTES, input);
                default -> row;
              };
            })
        .list()
        .ofMinSize(1)
        .ofMaxSize(4)
        .map(rows -> Dataset.of(rows).examples());
  }

  @Property(seed = "31", tries = 1500)
  void syncThenReadEqualsReadThenSync(
      @ForAll("rows") List<Example> rows, @ForAll Style style, @ForAll boolean windows) {
    String text = write(rows, style);
    byte[] bytes = (windows ? "\uFEFF" + text.replaceAll("\r?\n", "\r\n") : text).getBytes(UTF_8);
    byte[] synced = sync(style, bytes);
    assertThat(read(style.file, synced))
        .isEqualTo(read(style.file, bytes).stream().map(RoundTripTest::rule).toList());
    assertThat(sync(style, synced)).isEqualTo(synced);
  }

  @Property(seed = "49", tries = 600)
  void exportReadsBack(@ForAll("rows") List<Example> rows, @ForAll("writable") String format) {
    assertThat(read("a." + format, export(rows, format).getBytes(UTF_8))).isEqualTo(rows);
  }

  private static Example rule(Example row) {
    return SyncRule.DEFAULT.apply(row).example();
  }

  private static List<Example> read(String name, byte[] bytes) {
    return new DatasetReader(Fields.NONE).read(List.of(DatasetFile.of(name, bytes))).examples();
  }

  private static byte[] sync(Style style, byte[] bytes) {
    return new DatasetEditor(Fields.NONE)
        .edit(List.of(DatasetFile.of(style.file, bytes)), RoundTripTest::rule).stream()
            .map(DatasetEditor.Edit::after)
            .findFirst()
            .orElse(bytes);
  }

  @Provide
  Arbitrary<String> writable() {
    return Arbitraries.of("jsonl", "json", "yaml", "csv");
  }

  private static String export(List<Example> rows, String format) {
    StringWriter text = new StringWriter();
    FileFormats.writer(format).write("a", rows, new PrintWriter(text));
    return text.toString();
  }

  private static String write(List<Example> rows, Style style) {
    ArrayNode array = Json.array().addAll(rows.stream().map(Example::toJson).toList());
    return switch (style) {
      case JSON_LINES -> export(rows, "jsonl");
      case JSON -> Json.object().put("name", "a").set("rows", array).toPrettyString();
      case YAML -> export(rows, "yaml");
      case FLOW_YAML -> array.toPrettyString().replace("\u0085", "\\N");
      case CSV -> export(rows, "csv");
      case TSV ->
          "Question\tNotes\tExpected behavior\n"
              + rows.stream()
                  .map(
                      row ->
                          Stream.of(
                                  row.inputs().path("input"),
                                  row.outputs().path("notes"),
                                  row.metadata().path("expected_behavior"))
                              .map(cell -> '"' + cell.asText().replace("\"", "\"\"") + '"')
                              .collect(Collectors.joining("\t")))
                  .collect(Collectors.joining("\n"));
      case MARKDOWN ->
          "---\n"
              + Stream.of(
                      rows.get(0).outputs(),
                      rows.get(0).metadata().deepCopy().<ObjectNode>without("notes"))
                  .flatMap(part -> part.properties().stream())
                  .map(
                      entry ->
                          Yaml.scalar(entry.getKey())
                              + ": "
                              + Yaml.scalar(entry.getValue().asText())
                              + "\n")
                  .collect(Collectors.joining())
              + "---\n"
              + rows.get(0).inputs().path("input").asText();
    };
  }
}
