package dev.evalsync.config;

import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.config.Section;
import dev.evalsync.schemas.rows.DatasetName;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One entry under {@code datasets}. With no source, its rows come by the API or Slack alone.
 *
 * @param publish where the service mirrors its rows
 */
public record DatasetConfig(
    String name,
    Optional<SourceConfig> source,
    Fields fields,
    ScoringConfig scoring,
    List<HostedPlace> publish,
    Optional<LangSmithHookConfig> langSmithHook) {
  private static final List<String> SOURCES = List.of("git", "files", "langsmith", "langfuse");

  public DatasetConfig(
      String name, Optional<SourceConfig> source, Fields fields, ScoringConfig scoring) {
    this(name, source, fields, scoring, List.of(), Optional.empty());
  }

  static DatasetConfig read(Section section, ScoringConfig defaults) {
    section.allow(
        Stream.of(
                List.of("name", "fields", "publish", LangSmithHookConfig.KEY),
                SOURCES,
                ScoringConfig.KEYS)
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
    Optional<SourceConfig> source = given.stream().findFirst().map(kind -> source(kind, section));
    Section publish = section.section("publish").allow(HostedPlace.VENDORS.toArray(String[]::new));
    List<HostedPlace> places =
        publish.keys().stream()
            .map(vendor -> HostedPlace.read(publish, vendor, List.of()))
            .toList();
    if (places.stream()
        .anyMatch(place -> source.map(SourceConfig::place).equals(Optional.of(place.address())))) {
      throw section.error("publish", "names the dataset's own source. Use write_back for that.");
    }
    return new DatasetConfig(
        name,
        source,
        fields,
        ScoringConfig.read(section, defaults),
        places,
        LangSmithHookConfig.read(section, source));
  }

  private static SourceConfig source(String kind, Section section) {
    return switch (kind) {
      case "git" -> GitConfig.read(section.section(kind));
      case "files" -> new FilesSource(section.path(kind).orElseThrow());
      default -> HostedConfig.read(section, kind);
    };
  }

  public DatasetConfig withFields(Fields named) {
    return new DatasetConfig(
        name, source, fields.with(named.columns()), scoring, publish, langSmithHook);
  }

  public DatasetReader reader() {
    return new DatasetReader(fields);
  }
}
