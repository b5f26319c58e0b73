package dev.evalsync.formats;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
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
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One pass over a dataset's files. It names the rows, and gathers every problem. */
final class Reading {
  private static final int ID_DIGITS = 12;

  /** Keys by which a settings file is told from a row that lacks its input. */
  private static final Set<String> SETTINGS =
      Set.of(
          "datasets",
          "judge",
          "gate",
          "site",
          "backends",
          "suites",
          "graders",
          "providers",
          "$schema");

  /** A row, with what an edit needs to find it again. */
  record Found(Dataset.Row row, Written written, DatasetFile file) {}

  private final Fields fields;
  private final Advice advice;
  private final RowShape shape;
  private final Consumer<Found> each;
  private final List<Problem> problems = new ArrayList<>();
  private final List<Problem> warnings = new ArrayList<>();
  private final Map<Map<String, String>, String> taken = new LinkedHashMap<>();
  private final Map<String, Location> ids = new HashMap<>();
  private final Map<String, Integer> equalInputs = new HashMap<>();
  private final Set<String> namedFound = new HashSet<>();
  private @Nullable Written firstForeign;
  private boolean anyMarkdown;
  private boolean anyOther;
  private boolean several;

  Reading(Fields fields, Consumer<Found> each) {
    this(fields, Advice.FOR_FILES, each);
  }

  Reading(Fields fields, Advice advice, Consumer<Found> each) {
    this.advice = advice;
    this.fields = fields;
    this.shape = new RowShape(fields);
    this.each = each;
  }

  void readFiles(List<DatasetFile> files) {
    several = files.size() > 1;
    anyMarkdown = files.stream().anyMatch(file -> Format.isMarkdown(file.path()));
    // Data files come first, to show whether Markdown beside them is rows or only documentation.
    Map<Boolean, List<DatasetFile>> pages =
        files.stream().collect(Collectors.partitioningBy(file -> Format.isMarkdown(file.path())));
    requireNonNull(pages.get(false)).forEach(this::readFile);
    anyOther = !ids.isEmpty();
    requireNonNull(pages.get(true)).forEach(this::readFile);
    requireNamedColumns();
  }

  private void readFile(DatasetFile file) {
    Format.of(file.path())
        .ifPresentOrElse(
            format -> readFile(file, format),
            () ->
                problems.add(
                    new Problem(
                        new Location(file.name(), 0),
                        "This is not a dataset file. Save it as .jsonl, .json, .yaml, .csv, .tsv or"
                            + " .md.")));
  }

  void readFile(DatasetFile file, Format format) {
    FileSink sink = new FileSink(file);
    format.read(file, fields, sink);
    sink.close();
  }

  void readValues(String name, List<? extends JsonNode> values) {
    FileSink sink = new FileSink(DatasetFile.of(name, new byte[0]));
    for (int i = 0; i < values.size(); i++) {
      sink.row(new Written(values.get(i), new Location(name, i + 1), 0, Written.Kind.OBJECT));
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

  /** A misspelt column would otherwise read as a dataset without notes. */
  void requireNamedColumns() {
    Written sample = firstForeign;
    if (sample == null || !problems.isEmpty()) {
      return;
    }
    fields
        .columns()
        .forEach(
            (part, column) -> {
              boolean body = sample.isPage() && column.equals(Pages.BODY);
              if (!column.isEmpty() && !body && !namedFound.contains(part)) {
                problems.add(
                    new Problem(
                        sample.at(),
                        "No row has the column \"%s\", which is named for %s. The columns are: %s. Correct --field, or fields in evalsync.yml."
                            .formatted(
                                column, part, String.join(", ", Columns.keys(sample.value())))));
              }
            });
  }

  private Example named(Example row, Location at) {
    if (!row.id().isEmpty()) {
      return row;
    }
    String hash = Hashes.of(row.inputs()).substring(0, ID_DIGITS);
    int nth = equalInputs.merge(hash, 1, Integer::sum);
    String id = nth == 1 ? hash : hash + "-" + nth;
    if (nth > 1) {
      warnings.add(
          new Problem(
              at,
              "This row has no id, and the same inputs as "
                  + ids.get(hash)
                  + ". It is called "
                  + id
                  + "."));
    }
    return new Example(id, row.inputs(), row.outputs(), row.metadata(), row.tags());
  }

  private final class FileSink implements Format.Sink {
    private final DatasetFile file;
    private final Map<Columns, Location> layouts = new LinkedHashMap<>();
    private final Set<String> said = new HashSet<>();
    private boolean first = true;
    private boolean skipped;
    private boolean ofPages;

    FileSink(DatasetFile file) {
      this.file = file;
    }

    @Override
    public void row(Written written) {
      if (first && several) {
        otherPurpose(written)
            .ifPresent(
                what -> {
                  skipped = true;
                  warn(new Location(file.name(), 0), "Left out, as it " + what + ".");
                });
      }
      first = false;
      ofPages = written.isPage();
      if (skipped) {
        if (written.kind() == Written.Kind.OBJECT && Columns.hasInput(written.value(), fields)) {
          skipped = false;
          problem(
              written.at(), "This is a row, but the file's first row has no input. Give it one.");
        }
        return;
      }
      Location at = written.at();
      Example row;
      try {
        RowShape.Shaped shaped = shape.canonical(written, warning -> warnOnce(at, warning));
        if (layouts.putIfAbsent(shaped.columns(), at) == null) {
          namedFound.addAll(shaped.columns().namedFound());
          if (firstForeign == null && !shaped.columns().isCanonical()) {
            firstForeign = written;
          }
        }
        row = named(shaped.example(), at);
        Limits.check(row);
      } catch (UnclearPartException e) {
        // What is wrong with a table's header is wrong with each of its rows.
        String message = e.message(advice);
        if (!e.inColumns() || written.kind() != Written.Kind.CELLS || said.add(message)) {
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
            "The id \""
                + row.id()
                + "\" is already used at "
                + earlier
                + ". Give one of the rows another, or say where the id is. "
                + advice.naming("id"));
      }
      each.accept(new Found(new Dataset.Row(row, at), written, file));
    }

    /** What a file in a folder is, if its first value shows that it is not a dataset. */
    private Optional<String> otherPurpose(Written written) {
      JsonNode value = written.value();
      if (written.kind() == Written.Kind.COMPILED && anyMarkdown) {
        return Optional.of("is compiled from Markdown examples");
      }
      if (written.kind() == Written.Kind.PLAIN_PAGE && anyOther) {
        return Optional.of("has no frontmatter and stands among other dataset files");
      }
      if (written.kind() != Written.Kind.OBJECT || Columns.hasInput(value, fields)) {
        return Optional.empty();
      }
      List<String> keys = Columns.keys(value);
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
      if (said.add(message)) {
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
      layouts.keySet().forEach(columns -> passedOver.putAll(columns.passedOver()));
      layouts.forEach(
          (columns, at) ->
              columns
                  .taken()
                  .forEach(
                      (part, column) -> {
                        parts.putIfAbsent(part, column);
                        String other = passedOver.remove(column);
                        if (other != null) {
                          problem(
                              at,
                              "Other rows have \"%s\" beside \"%s\", so it is unclear which holds %s. %s"
                                  .formatted(other, column, part, advice.naming(part)));
                        }
                      }));
      // In frontmatter, expected_output is the usual name.
      Set<String> usual = ofPages ? Set.of("inputs", "expected_output") : Set.of("inputs");
      if (parts.entrySet().stream()
          .anyMatch(
              part -> !part.getValue().equals(part.getKey()) && !usual.contains(part.getValue()))) {
        taken.putIfAbsent(parts, file.name());
      }
    }
  }
}
