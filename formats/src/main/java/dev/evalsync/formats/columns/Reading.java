package dev.evalsync.formats.columns;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.Remarks;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** The reading of one raw row: what a {@link ToolShape} may look at, and what it has to say. */
public final class Reading {
  private final Fields fields;
  private final JsonNode settings;
  private final Function<String, Optional<DatasetFile>> files;
  private final Map<String, String> columnFindings = new LinkedHashMap<>();
  private final Map<String, String> taken = new LinkedHashMap<>();
  private Optional<String> readOnly = Optional.empty();
  private boolean mayLackInput;

  /** {@code files} finds a file that the row names. */
  public Reading(Fields fields, JsonNode settings, Function<String, Optional<DatasetFile>> files) {
    this.fields = fields;
    this.settings = settings;
    this.files = files;
  }

  /** A reading that reaches no file. */
  public Reading(Fields fields, JsonNode settings) {
    this(fields, settings, path -> Optional.empty());
  }

  public boolean isNamedByUser(String part) {
    return fields.columns().containsKey(part);
  }

  /** What stands beside the rows in their document. */
  public JsonNode settings() {
    return settings;
  }

  /** The text of a file that the row names, if it may be read and is text that fits in a row. */
  public Optional<String> textOf(String path) {
    return files
        .apply(path)
        .flatMap(
            file -> {
              try (InputStream in = file.content().open()) {
                byte[] bytes = in.readNBytes(Example.MAX_BYTES);
                String text = UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
                return bytes.length == Example.MAX_BYTES || text.indexOf(0) >= 0
                    ? Optional.empty()
                    : Optional.of(text.replace("\uFEFF", "").replace("\r\n", "\n").strip());
              } catch (IOException e) {
                return Optional.empty();
              }
            });
  }

  /** Says that a column's meaning was guessed. It is reported once for a file. */
  public void guess(String message) {
    find(Remarks.Finding.DOUBTFUL_READ, message);
  }

  /** Makes a finding that is reported once for a file. */
  public void find(String rule, String message) {
    columnFindings.put(message, rule);
  }

  /** Says which column a shape took a part from. */
  public void took(String part, String column) {
    taken.put(part, column);
  }

  /** Says that the row's own tool would refuse a key that it does not know. */
  public void allowNoExtraKeys(String tool) {
    readOnly = Optional.of(tool + " allows no extra keys in this file. A run syncs its own copy.");
  }

  /** Lets a row through that its own tool allows to have no input. A run skips it. */
  public void allowNoInput() {
    mayLackInput = true;
  }

  boolean mayLackInput() {
    return mayLackInput;
  }

  /** The rule of each finding, by its message. */
  public Map<String, String> columnFindings() {
    return columnFindings;
  }

  public Map<String, String> taken() {
    return taken;
  }

  /** Why nothing may be written to the row. */
  public Optional<String> readOnly() {
    return readOnly;
  }
}
