package dev.evalsync.config;

import static java.util.Objects.requireNonNull;

import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.config.Section;
import dev.evalsync.ingest.git.RepositoryNames;
import dev.evalsync.ingest.hosted.HostedLocation;
import dev.evalsync.ingest.hosted.HostedVendor;
import dev.evalsync.ingest.hosted.Owner;
import dev.evalsync.judge.stats.Gate;
import dev.evalsync.schemas.rows.DatasetName;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * One entry under {@code datasets}. A dataset without a source gets its rows from the API or Slack.
 *
 * @param publish the hosted datasets into which the service copies the rows
 * @param runTags what {@code run} takes for {@code --tags} when none are given
 */
public record DatasetConfig(
    String name,
    Optional<SourceConfig> source,
    Fields fields,
    ScoringConfig scoring,
    List<HostedLocation> publish,
    Optional<LangSmithHookConfig> langSmithHook,
    List<String> runTags) {
  /** For each key that names a source, what reads it from the dataset's section. */
  private static final Map<String, Function<Section, SourceConfig>> SOURCES = sources();

  public DatasetConfig(
      String name, Optional<SourceConfig> source, Fields fields, ScoringConfig scoring) {
    this(name, source, fields, scoring, List.of(), Optional.empty(), List.of());
  }

  static DatasetConfig read(Section section, ScoringConfig defaults) {
    List<String> ownKeys =
        List.of("name", "fields", "publish", "run_tags", LangSmithHookConfig.KEY);
    section.allowAll(ownKeys, SOURCES.keySet(), ScoringConfig.KEYS);
    String name = section.required("name");
    if (!DatasetName.isValid(name)) {
      throw section.error(
          "name", "must be up to 100 letters, digits, dots, dashes and underscores.");
    }
    List<String> given = SOURCES.keySet().stream().filter(section::has).toList();
    if (given.size() > 1) {
      throw section.error(
          given.get(1), "can't stand beside " + given.get(0) + ": a dataset has one source.");
    }
    Fields fields = new Fields(section.section("fields").allowAll(Fields.NAMES).asTexts());
    Optional<SourceConfig> source =
        given.stream().findFirst().map(key -> requireNonNull(SOURCES.get(key)).apply(section));
    Section publish = section.section("publish").allowAll(HostedVendors.KEYS);
    List<HostedLocation> destinations = new ArrayList<>();
    for (String key : publish.keys()) {
      destinations.add(
          HostedVendors.named(key).orElseThrow().read(publish.section(key), List.of()));
    }
    ScoringConfig scoring = ScoringConfig.read(section, defaults);
    Optional<LangSmithHookConfig> hook = LangSmithHookConfig.read(section, source);
    DatasetConfig dataset =
        new DatasetConfig(
            name, source, fields, scoring, destinations, hook, section.texts("run_tags"));
    if (destinations.stream().anyMatch(destination -> dataset.hasSourceAt(destination.address()))) {
      throw section.error("publish", "names the dataset's own source. Use write_back for that.");
    }
    return dataset;
  }

  private static Map<String, Function<Section, SourceConfig>> sources() {
    Map<String, Function<Section, SourceConfig>> sources = new LinkedHashMap<>();
    sources.put("git", dataset -> GitConfig.read(dataset.section("git")));
    sources.put("files", dataset -> new FilesSource(dataset.path("files").orElseThrow()));
    for (HostedVendor vendor : HostedVendors.ALL) {
      sources.put(
          vendor.key(), dataset -> HostedConfig.read(vendor, dataset.section(vendor.key())));
    }
    return sources;
  }

  /** Whether this is the {@link SourceConfig#address} of the dataset's source. */
  boolean hasSourceAt(String address) {
    return source.filter(own -> own.address().equals(address)).isPresent();
  }

  public DatasetConfig withFields(Fields named) {
    return new DatasetConfig(
        name, source, fields.with(named.columns()), scoring, publish, langSmithHook, runTags);
  }

  public DatasetConfig withGate(Gate gate) {
    return new DatasetConfig(
        name, source, fields, scoring.withGate(gate), publish, langSmithHook, runTags);
  }

  public DatasetReader reader() {
    return new DatasetReader(fields);
  }

  /** Whose the rows of its source are, where they are published. */
  public Owner owner() {
    return source
        .map(
            own ->
                own.match(
                    files -> RepositoryNames.of(files.path()),
                    git -> RepositoryNames.of(git.settings().url(), git.settings().path()),
                    HostedConfig::address))
        .map(place -> new Owner(name, place))
        .orElseGet(() -> Owner.ofService(name));
  }
}
