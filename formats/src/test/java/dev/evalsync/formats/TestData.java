package dev.evalsync.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads and edits text as if it were a file. */
public final class TestData {
  private TestData() {}

  static Dataset read(String name, String text, String... fields) {
    return read(name, text.getBytes(UTF_8), fields);
  }

  static Dataset read(String name, byte[] bytes, String... fields) {
    return new DatasetReader(fields(fields)).read(List.of(DatasetFile.of(name, bytes)));
  }

  /** Each is {@code part=column}. */
  public static Fields fields(String... fields) {
    return new Fields(
        Stream.of(fields)
            .map(field -> field.split("=", 2))
            .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1])));
  }

  /** The first row without its id, with ' for ". */
  static String first(Dataset dataset) {
    ObjectNode row = dataset.examples().get(0).toJson();
    row.remove("id");
    row.properties().removeIf(part -> part.getValue().isEmpty());
    return Json.write(row).replace('"', '\'');
  }

  static byte[] edit(String name, byte[] bytes, UnaryOperator<Example> change) {
    return new DatasetEditor(Fields.NONE)
        .edit(List.of(DatasetFile.of(name, bytes)), change).stream()
            .map(DatasetEditor.Edit::after)
            .findFirst()
            .orElse(bytes);
  }

  /** Copies each note, as the sync rule does. */
  static Example copyNote(Example row) {
    return row.note().map(note -> row.withMetadata(Example.EXPECTED_BEHAVIOR, note)).orElse(row);
  }
}
