package dev.evalsync.formats;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.columns.Advice;
import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.UnclearPartException;
import dev.evalsync.formats.io.RowLimits;
import dev.evalsync.formats.rows.FileFormat;
import dev.evalsync.formats.rows.PageRows;
import dev.evalsync.formats.rows.RawRow;
import dev.evalsync.formats.rows.RowMapper;
import dev.evalsync.formats.rows.RowSink;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a dataset's files. It gives ids to rows that have none, and collects every problem.
 */
final class DatasetScan {
  private static final int ID_DIGITS = 12;

  /** Keys that mark a file as settings, and not as a row that lacks its input. */
  private static final Set<String> SETTINGS =
      Texts.words(
          """
          datasets judge gate site backends suites graders providers $schema
          """);

  /** A row, with what an edit needs to find it again. */
  record ScannedRow(Dataset.Row row, RawRow raw, DatasetFile file) {}

  private final Fields fields;
  private final Advice advice;
  private final RowMapper mapper;
  private final Consumer<ScannedRow> consumer;
  private final List<Problem> problems = new ArrayList<>();
  private final List<Problem> warnings = new ArrayList<>();
  private final Map<Map<String, String>, String> taken = new LinkedHashMap<>();
  private final Map<String, Location> ids = new HashMap<>();
  private final Map<String, Integer> equalInputs = new HashMap<>();
  private final Set<String> namedPartsFound = new HashSet<>();
  private @Nullable RawRow firstNonCanonical;
  private boolean anyMarkdown;
  private boolean anyDataRows;
  private boolean severalFiles;

  DatasetScan(Fields fields, Consumer<ScannedRow> consumer) {
    this(fields, Advice.FOR_FILES, consumer);
  }

  DatasetScan(Fields fields, Advice advice, Consumer<ScannedRow> consumer) {
    this.advice = advice;
    this.fields = fields;
    this.mapper = new RowMapper(fields);
    this.consumer = consumer;
  }

  void readFiles(List<DatasetFile> files) {
    severalFiles = files.size() > 1;
    anyMarkdown = files.stream().anyMatch(file -> FileFormats.isMarkdown(file.path()));
    // Data files come first, to show whether Markdown beside them is rows or only documentation.
    files.stream().filter(file -> !FileFormats.isMarkdown(file.path())).forEach(this::readFile);
    anyDataRows = !ids.isEmpty();
    files.stream().filter(file -> FileFormats.isMarkdown(file.path())).forEach(this::readFile);
    requireNamedColumns();
  }

  private void readFile(DatasetFile file) {
    Optional<FileFormat> format = FileFormats.of(file.path());
    if (format.isPresent()) {
      readFile(file, format.get());
    } else {
      String message = "This is not a dataset file. Save it as " + FileFormats.endings("or") + ".";
      problems.add(new Problem(new Location(file.name(), 0), message));
    }
  }

  void readFile(DatasetFile file, FileFormat format) {
    FileSink sink = new FileSink(file);
    format.readReportingErrors(file, fields, sink);
    sink.close();
  }

  void readValues(String name, List<? extends JsonNode> values) {
    FileSink sink = new FileSink(DatasetFile.of(name, new byte[0]));
    for (int i = 0; i < values.size(); i++) {
      sink.row(new RawRow(values.get(i), new Location(name, i + 1), 0, RawRow.Kind.OBJECT));
    }
  }

  Remarks finish() {
    if (!problems.isEmpty()) {
      throw new InvalidDatasetException(problems);
    }
    List<Remarks.Taken> columns = new ArrayList<>();
    taken.forEach((parts, file) -> columns.add(new Remarks.Taken(file, parts)));
    return new Remarks(warnings, columns);
  }

  /** Reports a named column that no row has. A misspelt name would otherwise go unnoticed. */
  void requireNamedColumns() {
    RawRow sample = firstNonCanonical;
    if (sample == null || !problems.isEmpty()) {
      return;
    }
    for (Map.Entry<String, String> named : fields.columns().entrySet()) {
      String column = named.getValue();
      boolean body = sample.isPage() && column.equals(PageRows.BODY);
      if (!column.isEmpty() && !body && !namedPartsFound.contains(named.getKey())) {
        String keys = String.join(", ", ColumnMapping.keysOf(sample.value()));
        String message =
            "No row has the column \"%s\", which is named for %s. The columns are: %s. Correct --field, or fields in evalsync.yml."
                .formatted(column, named.getKey(), keys);
        problems.add(new Problem(sample.at(), message));
      }
    }
  }

  private Example withId(Example row, Location at) {
    if (!row.id().isEmpty()) {
      return row;
    }
    String hash = Hashes.of(row.inputs()).substring(0, ID_DIGITS);
    int nth = equalInputs.merge(hash, 1, Integer::sum);
    String id = nth == 1 ? hash : hash + "-" + nth;
    if (nth > 1) {
      String message =
          "This row has no id, and the same inputs as %s. It is called %s."
              .formatted(ids.get(hash), id);
      warnings.add(new Problem(at, message));
    }
    return new Example(id, row.inputs(), row.outputs(), row.metadata(), row.tags());
  }

  private final class FileSink implements RowSink {
    private final DatasetFile file;
    private final Map<ColumnMapping, Location> mappings = new LinkedHashMap<>();
    private final Set<String> messagesSeen = new HashSet<>();
    private boolean atFirstRow = true;
    private boolean skipped;
    private boolean holdsPages;

    FileSink(DatasetFile file) {
      this.file = file;
    }

    @Override
    public void row(RawRow raw) {
      Optional<String> reason = atFirstRow && severalFiles ? reasonToSkip(raw) : Optional.empty();
      if (reason.isPresent()) {
        skipped = true;
        warn(new Location(file.name(), 0), "Left out, as it " + reason.get() + ".");
      }
      atFirstRow = false;
      holdsPages = raw.isPage();
      if (skipped) {
        if (raw.kind() == RawRow.Kind.OBJECT && RowMapper.hasInput(raw.value(), fields)) {
          skipped = false;
          problem(raw.at(), "This is a row, but the file's first row has no input. Give it one.");
        }
        return;
      }
      Location at = raw.at();
      Example row;
      try {
        RowMapper.Mapped mapped = mapper.map(raw, warning -> warnOnce(at, warning));
        if (mappings.putIfAbsent(mapped.columns(), at) == null) {
          namedPartsFound.addAll(mapped.columns().namedPartsFound());
          if (firstNonCanonical == null && !mapped.columns().isCanonical()) {
            firstNonCanonical = raw;
          }
        }
        row = withId(mapped.example(), at);
        RowLimits.check(row);
      } catch (UnclearPartException e) {
        // What is wrong with a table's header is wrong with each of its rows.
        String message = e.message(advice);
        if (!e.inColumns() || raw.kind() != RawRow.Kind.CELLS || messagesSeen.add(message)) {
          problem(at, message);
        }
        return;
      } catch (InvalidInputException e) {
        problem(at, Texts.rootMessage(e));
        return;
      }
      Location earlier = ids.putIfAbsent(row.id(), at);
      if (earlier != null) {
        problem(
            at,
            "The id \"%s\" is already used at %s. Give one of the rows another, or say where the id is. %s"
                .formatted(row.id(), earlier, advice.naming("id")));
      }
      consumer.accept(new ScannedRow(new Dataset.Row(row, at), raw, file));
    }

    /** Why a file in a folder is left out, if its first value shows that it is not a dataset. */
    private Optional<String> reasonToSkip(RawRow raw) {
      JsonNode value = raw.value();
      if (raw.kind() == RawRow.Kind.COMPILED && anyMarkdown) {
        return Optional.of("is compiled from Markdown examples");
      }
      if (raw.kind() == RawRow.Kind.PLAIN_PAGE && anyDataRows) {
        return Optional.of("has no frontmatter and stands among other dataset files");
      }
      if (raw.kind() != RawRow.Kind.OBJECT || RowMapper.hasInput(value, fields)) {
        return Optional.empty();
      }
      List<String> keys = ColumnMapping.keysOf(value);
      if (value.has("id")
          && value.has("answer")
          && Set.of("id", "answer", "context", "tool_calls").containsAll(keys)) {
        return Optional.of("holds recorded answers");
      }
      return Collections.disjoint(SETTINGS, keys)
          ? Optional.empty()
          : Optional.of("holds settings");
    }

    private void warnOnce(Location at, String message) {
      if (messagesSeen.add(message)) {
        warn(at, message);
      }
    }

    @Override
    public void problem(Location at, String message) {
      problems.add(new Problem(at, message));
    }

    @Override
    public void warn(Location at, String message) {
      warnings.add(new Problem(at, message));
    }

    void close() {
      Map<String, String> parts = new LinkedHashMap<>();
      Map<String, String> passedOver = new HashMap<>();
      mappings.keySet().forEach(columns -> passedOver.putAll(columns.passedOver()));
      for (Map.Entry<ColumnMapping, Location> mapping : mappings.entrySet()) {
        for (Map.Entry<String, String> part : mapping.getKey().taken().entrySet()) {
          parts.putIfAbsent(part.getKey(), part.getValue());
          String other = passedOver.remove(part.getValue());
          if (other != null) {
            problem(
                mapping.getValue(),
                "Other rows have \"%s\" beside \"%s\", so it is unclear which holds %s. %s"
                    .formatted(
                        other, part.getValue(), part.getKey(), advice.naming(part.getKey())));
          }
        }
      }
      // In frontmatter, expected_output is the usual name.
      Set<String> usual = holdsPages ? Set.of("inputs", "expected_output") : Set.of("inputs");
      if (parts.entrySet().stream()
          .anyMatch(
              part -> !part.getValue().equals(part.getKey()) && !usual.contains(part.getValue()))) {
        taken.putIfAbsent(parts, file.name());
      }
    }
  }
}
