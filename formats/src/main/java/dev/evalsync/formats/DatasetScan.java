package dev.evalsync.formats;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.evalsync.formats.Remarks.Finding;
import dev.evalsync.formats.columns.Advice;
import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.Reading;
import dev.evalsync.formats.columns.ReferenceCell;
import dev.evalsync.formats.columns.UnclearPartException;
import dev.evalsync.formats.io.LinkedFiles;
import dev.evalsync.formats.io.PlacesByKey;
import dev.evalsync.formats.io.RowLimits;
import dev.evalsync.formats.promptfoo.PromptfooConfig;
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

  /**
   * A row, with what an edit needs to find it again.
   *
   * @param obstacle why nothing may be written to it
   */
  record ScannedRow(Dataset.Row row, RawRow raw, DatasetFile file, Optional<String> obstacle) {}

  private final Fields fields;
  private final Advice advice;
  private final RowMapper mapper;
  private final Consumer<ScannedRow> consumer;
  private final List<Problem> problems = new ArrayList<>();
  private final List<Problem> warnings = new ArrayList<>();
  private final List<Finding> findings = new ArrayList<>();
  private final Map<String, Set<String>> uses = new LinkedHashMap<>();
  private final Set<DatasetTitle> titles = new HashSet<>();
  private final Set<String> filesRead = new HashSet<>();
  private final Map<Map<String, String>, String> taken = new LinkedHashMap<>();
  private final PlacesByKey ids = new PlacesByKey();
  private final PlacesByKey inputs = new PlacesByKey();
  private final Map<String, Integer> equalInputs = new HashMap<>();
  private final Set<String> namedPartsFound = new HashSet<>();
  private @Nullable RawRow firstNonCanonical;
  private List<DatasetFile> listed = List.of();
  private boolean anyMarkdown;
  private boolean hosted;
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
    listed = files;
    severalFiles = files.size() > 1;
    anyMarkdown = files.stream().anyMatch(file -> FileFormats.isMarkdown(file.path()));
    // A promptfoo configuration reads the files that it names, so that its defaults reach them.
    files.stream().filter(file -> PromptfooConfig.isUsualName(file.path())).forEach(this::readFile);
    // Data files come first, to show whether Markdown beside them is rows or only documentation.
    files.stream().filter(file -> !FileFormats.isMarkdown(file.path())).forEach(this::readFile);
    anyDataRows = !ids.isEmpty();
    files.stream().filter(file -> FileFormats.isMarkdown(file.path())).forEach(this::readFile);
    requireNamedColumns();
  }

  private void readFile(DatasetFile file) {
    readFile(file, MissingNode.getInstance());
  }

  /** Returns false if the file was read before. */
  private boolean readFile(DatasetFile file, JsonNode settings) {
    if (!filesRead.add(file.name())) {
      return false;
    }
    Optional<FileFormat> format = FileFormats.of(file.path());
    if (format.isPresent()) {
      readFile(file, format.get(), settings);
    } else {
      String message = "This is not a dataset file. Save it as " + FileFormats.endings("or") + ".";
      problems.add(new Problem(new Location(file.name(), 0), message));
    }
    return true;
  }

  void readFile(DatasetFile file, FileFormat format, JsonNode settings) {
    FileSink sink = new FileSink(file, settings);
    format.readReportingErrors(file, fields, sink);
    sink.close();
  }

  /**
   * Reads the rows that a service listed, where one may have no input and can't be refused for it.
   */
  void readHosted(String name, List<? extends JsonNode> values) {
    hosted = true;
    readValues(name, values);
  }

  void readValues(String name, List<? extends JsonNode> values) {
    FileSink sink = new FileSink(DatasetFile.of(name, new byte[0]), MissingNode.getInstance());
    for (int i = 0; i < values.size(); i++) {
      sink.row(new RawRow(values.get(i), new Location(name, i + 1), 0, RawRow.Kind.OBJECT));
    }
    sink.remarks.close(sink.mappings.keySet());
  }

  Remarks finish() {
    if (!problems.isEmpty()) {
      throw new InvalidDatasetException(problems);
    }
    List<Remarks.Taken> columns = new ArrayList<>();
    taken.forEach((parts, file) -> columns.add(new Remarks.Taken(file, parts)));
    return new Remarks(
        warnings,
        columns,
        findings,
        uses,
        titles.size() == 1 ? titles.iterator().next() : DatasetTitle.NONE);
  }

  /** Reports a named column that no row has. A misspelt name would otherwise go unnoticed. */
  void requireNamedColumns() {
    RawRow sample = firstNonCanonical;
    if (sample == null || !problems.isEmpty()) {
      return;
    }
    for (String part : Fields.NAMES) {
      for (String column : fields.named(part)) {
        boolean body = sample.isPage() && column.equals(PageRows.BODY);
        if (!body && !namedPartsFound.contains(Fields.PARTS.contains(part) ? part : column)) {
          String keys = String.join(", ", ColumnMapping.keysOf(sample.value()));
          String message =
              "No row has the column \"%s\", which is named for %s. The columns are: %s. Correct --field, or fields in evalsync.yml."
                  .formatted(column, part, keys);
          problems.add(new Problem(sample.at(), message));
        }
      }
    }
  }

  private Example withId(Example row, Location at) {
    if (!row.id().isEmpty()) {
      return row;
    }
    String hash = Hashes.of(row.inputs()).substring(0, ID_DIGITS);
    Optional<Location> first = inputs.putIfAbsent(hash, at);
    String id =
        first.isEmpty() ? hash : hash + "-" + (1 + equalInputs.merge(hash, 1, Integer::sum));
    if (first.isPresent()) {
      String message =
          "This row has no id, and the same inputs as %s. It is called %s."
              .formatted(first.get(), id);
      warnings.add(new Problem(at, message));
    }
    return new Example(id, row.inputs(), row.outputs(), row.metadata(), row.tags());
  }

  private final class FileSink implements RowSink {
    private final DatasetFile file;
    private final Map<ColumnMapping, Location> mappings = new LinkedHashMap<>();
    private final Set<String> messagesSeen = new HashSet<>();
    private final FileRemarks remarks = new FileRemarks(advice, findings, uses);
    private final JsonNode settings;
    private DatasetTitle title = DatasetTitle.NONE;
    private boolean atFirstRow = true;
    private boolean skipped;
    private boolean holdsPages;

    FileSink(DatasetFile file, JsonNode settings) {
      this.file = file;
      this.settings = settings;
    }

    @Override
    public void row(RawRow written) {
      RawRow raw = settings.isMissingNode() ? written : written.withSettings(settings);
      Optional<String> reason =
          atFirstRow && severalFiles && raw.settings().isMissingNode()
              ? reasonToSkip(raw)
              : Optional.empty();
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
      Reading reading = new Reading(fields, raw.settings(), path -> LinkedFiles.find(file, path));
      if (hosted) {
        reading.allowNoInput();
      }
      try {
        mapper.map(raw, reading).forEach(mapped -> accept(mapped, raw, reading));
      } catch (UnclearPartException e) {
        // What is wrong with a table's header is wrong with each of its rows.
        String message = e.message(advice);
        if (raw.kind() != RawRow.Kind.CELLS || messagesSeen.add(message)) {
          problem(raw.at(), message);
        }
      } catch (InvalidInputException e) {
        problem(raw.at(), Texts.rootMessage(e));
      }
    }

    private void accept(RowMapper.Mapped mapped, RawRow raw, Reading reading) {
      Location at = raw.at();
      if (mappings.putIfAbsent(mapped.columns(), at) == null) {
        namedPartsFound.addAll(mapped.columns().namedPartsFound());
        if (firstNonCanonical == null && !mapped.columns().isCanonical()) {
          firstNonCanonical = raw;
        }
      }
      Example row = withId(mapped.example(), at);
      RowLimits.check(row);
      Location earlier = ids.putIfAbsent(row.id(), at).orElse(null);
      if (earlier != null) {
        problem(
            at,
            "The id \"%s\" is already used at %s. Give one of the rows another, or say where the id is. %s"
                .formatted(row.id(), earlier, advice.naming("id")));
      }
      List<Problem> doubts = new ArrayList<>(raw.doubts());
      if (raw.kind() == RawRow.Kind.CELLS && doubts.isEmpty()) {
        ReferenceCell.doubt(row).ifPresent(doubt -> doubts.add(new Problem(at, doubt)));
      }
      remarks.add(row, at, mapped, reading, doubts);
      Optional<String> obstacle =
          doubts.stream()
              .map(doubt -> "Its reading is doubtful. " + doubt)
              .findFirst()
              .or(reading::readOnly);
      consumer.accept(new ScannedRow(new Dataset.Row(row, at), raw, file, obstacle));
    }

    @Override
    public void include(String path, Location at, JsonNode shared) {
      String folder = file.path().substring(0, file.path().lastIndexOf('/') + 1);
      List<DatasetFile> found =
          path.contains("*")
              ? listed.stream()
                  .filter(
                      other ->
                          PromptfooConfig.matches(
                              folder + path.replaceFirst("^\\./", ""), other.path()))
                  .toList()
              : LinkedFiles.find(file, path)
                  .filter(other -> FileFormats.of(other.path()).isPresent())
                  .stream()
                  .map(
                      linked ->
                          listed.stream()
                              .filter(other -> other.name().equals(linked.name()))
                              .findFirst()
                              .orElse(linked))
                  .toList();
      if (found.isEmpty()) {
        String message =
            "The tests in %s are not read. They must be in dataset files within the dataset's folder or repository, and a pattern needs their folder as the PATH."
                .formatted(path);
        if (severalFiles) {
          find(Finding.UNCHECKED, at, message);
        } else {
          problem(at, message);
        }
      }
      for (DatasetFile other : found) {
        if (!readFile(other, shared) && shared.has(PromptfooConfig.DEFAULTS)) {
          find(
              Finding.UNCHECKED,
              at,
              "The defaultTest here does not reach the tests in %s, which were already read. Name this file as the PATH."
                  .formatted(other.name()));
        }
      }
    }

    @Override
    public void header(Location at, JsonNode keys) {
      title = new DatasetTitle(keys.path("name").asText(""), keys.path("description").asText(""));
      // matchspec's files are YAML. Elsewhere, a version is most likely the dataset's own.
      String version = keys.path("version").asText();
      if (file.path().matches("(?i).*\\.ya?ml")
          && version.matches("\\d+")
          && !version.equals("1")) {
        problem(
            at,
            "This is version %s of matchspec's format, and only version 1 is known. If the number counts the dataset's own revisions, give it another key."
                .formatted(version));
      }
    }

    @Override
    public void notDataset(Location at, String message) {
      (severalFiles ? warnings : problems).add(new Problem(at, message));
    }

    @Override
    public void find(String rule, Location at, String message) {
      findings.add(new Finding(rule, "", at, message));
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

    @Override
    public void problem(Location at, String message) {
      problems.add(new Problem(at, message));
    }

    @Override
    public void warn(Location at, String message) {
      warnings.add(new Problem(at, message));
    }

    void close() {
      if (!mappings.isEmpty()) {
        titles.add(title);
      }
      remarks.close(mappings.keySet());
      Map<String, String> parts = new LinkedHashMap<>(remarks.takenByShapes());
      parts.keySet().retainAll(Fields.PARTS);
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
