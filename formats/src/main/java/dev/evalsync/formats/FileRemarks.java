package dev.evalsync.formats;

import dev.evalsync.formats.Remarks.Finding;
import dev.evalsync.formats.columns.Advice;
import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.Reading;
import dev.evalsync.formats.columns.UnusedColumns;
import dev.evalsync.formats.rows.RowMapper;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SkipCause;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Gathers the findings on one file's rows, and what its columns were used for. */
final class FileRemarks {
  private final List<Finding> findings;
  private final Map<String, Set<String>> uses;
  private final UnusedColumns unused;
  private final Set<String> said = new HashSet<>();
  private final Map<String, String> takenByShapes = new LinkedHashMap<>();

  /** It adds to the dataset's {@code findings} and {@code uses}. */
  FileRemarks(Advice advice, List<Finding> findings, Map<String, Set<String>> uses) {
    this.findings = findings;
    this.uses = uses;
    this.unused = new UnusedColumns(advice);
  }

  void add(
      Example row, Location at, RowMapper.Mapped mapped, Reading reading, List<Problem> doubts) {
    doubts.forEach(
        doubt ->
            findings.add(
                new Finding(Finding.DOUBTFUL_READ, row.id(), doubt.at(), doubt.message())));
    reading
        .columnFindings()
        .forEach(
            (message, rule) -> {
              if (said.add(message)) {
                findings.add(new Finding(rule, "", at, message));
              }
            });
    Consumer<String> unchecked =
        why -> findings.add(new Finding(Finding.UNCHECKED, row.id(), at, why));
    Check.on(row).stream()
        .flatMap(check -> check.unchecked().stream())
        .distinct()
        .forEach(unchecked);
    row.metadataText(Example.UNSENT_FILES)
        .ifPresent(
            files ->
                unchecked.accept(
                    "The row is skipped, as its input lacks %s. Only text files in the dataset's folder or repository are read."
                        .formatted(files.replace("\n", ", "))));
    if (row.unaskable().equals(Optional.of(SkipCause.NO_INPUT))) {
      unchecked.accept("The row is skipped, as it has no input. Give it one.");
    }
    unused.add(row, mapped.unused(), at);
    takenByShapes.putAll(reading.taken());
    mapped
        .checkColumns()
        .forEach(column -> use(Check.KEY, takenByShapes.getOrDefault(Check.KEY, column)));
    mapped.unused().keySet().forEach(column -> use(Fields.METADATA, column));
  }

  /** The column that each part came from, where a tool's shape chose it. */
  Map<String, String> takenByShapes() {
    return takenByShapes;
  }

  void close(Collection<ColumnMapping> mappings) {
    unused
        .found()
        .forEach(
            found ->
                findings.add(
                    new Finding(Finding.UNUSED_EXPECTATION, "", found.at(), found.message())));
    takenByShapes.forEach(this::use);
    for (ColumnMapping mapping : mappings) {
      for (ColumnMapping.Column column : mapping.all()) {
        partOf(column)
            .filter(part -> !takenByShapes.containsKey(part))
            .ifPresent(part -> use(part, column.key()));
      }
    }
  }

  private static Optional<String> partOf(ColumnMapping.Column column) {
    return switch (column.role()) {
      case ID -> Optional.of("id");
      case INPUT, IN_INPUTS -> Optional.of("input");
      case EXPECTED -> Optional.of("expected");
      case NOTES -> Optional.of("notes");
      case OUTPUTS -> Optional.of("expected and notes");
      case IN_OUTPUTS -> Optional.of(column.name().equals(Example.NOTES) ? "notes" : "expected");
      case CRITERIA, ASSERTION ->
          Optional.of(column.role() == ColumnMapping.Role.CRITERIA ? Fields.CRITERIA : Check.KEY);
      case IN_METADATA ->
          Optional.of(Fields.CRITERIA)
              .filter(
                  part ->
                      List.of(
                              Example.EXPECTED_BEHAVIOR,
                              Example.EVALUATION_CRITERIA,
                              Example.FAILURE_MODE)
                          .contains(column.name()));
      case TAGS, METADATA, OTHER -> Optional.empty();
    };
  }

  private void use(String part, String column) {
    uses.computeIfAbsent(part, key -> new LinkedHashSet<>()).add(column);
  }
}
