package dev.evalsync.app.config;

import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.schemas.rows.DatasetName;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** One entry under {@code datasets}. With no source, its rows come by the API or Slack alone. */
public record DatasetConfig(
    String name, Optional<SourceConfig> source, Fields fields, ScoringConfig scoring) {
  private static final List<String> SOURCES = List.of("git", "files");

  static DatasetConfig read(Section section, ScoringConfig defaults) {
    section.allow(
        Stream.of(List.of("name", "fields"), SOURCES, ScoringConfig.KEYS)
            .flatMap(List::stream)
            .toArray(String[]::new));
    String name = section.required("name");
    if (!DatasetName.isValid(name)) {
      throw section.error(
          "name", "must be up to 100 letters, digits, dots, dashes and underscores.");
    }
    List<String> given = SOURCES.stream().filter(section::has).toList();
    if (given.size() > 1) {
      throw section.error(
          given.get(1), "can't stand beside " + given.get(0) + ": a dataset has one source.");
    }
    Fields fields =
        new Fields(section.section("fields").allow(Fields.PARTS.toArray(String[]::new)).asTexts());
    return new DatasetConfig(
        name,
        given.stream().findFirst().map(kind -> source(kind, section)),
        fields,
        ScoringConfig.read(section, defaults));
  }

  private static SourceConfig source(String kind, Section section) {
    return kind.equals("git")
        ? GitConfig.read(section.section(kind))
        : new FilesSource(section.path(kind).orElseThrow());
  }

  public DatasetConfig withFields(Map<String, String> columns) {
    return new DatasetConfig(name, source, fields.with(columns), scoring);
  }

  public DatasetReader reader() {
    return new DatasetReader(fields);
  }
}
