package dev.evalsync.config;

import static java.util.Objects.requireNonNull;

import dev.evalsync.schemas.InvalidInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Whose settings apply to files that a command names by their path.
 *
 * @param owner the configured dataset that the files belong to
 * @param whole whether they are all of it
 * @param note what a report must say of this
 */
record PathSettings(Optional<DatasetConfig> owner, boolean whole, Optional<String> note) {
  /** A git dataset's files are looked for in the checkout that holds the path. */
  static PathSettings of(Path given, Path workingFolder, List<DatasetConfig> datasets) {
    Path path = given.toAbsolutePath().normalize();
    Map<Path, List<DatasetConfig>> byPlace = new LinkedHashMap<>();
    for (DatasetConfig dataset : datasets) {
      dataset
          .source()
          .flatMap(
              source ->
                  source.<Optional<Path>>match(
                      files -> Optional.of(Path.of(files.address())),
                      git -> Optional.of(git.pathIn(checkoutOf(path).orElse(workingFolder))),
                      hosted -> Optional.empty()))
          .ifPresent(
              place -> byPlace.computeIfAbsent(place, unused -> new ArrayList<>()).add(dataset));
    }
    Optional<Path> nearest =
        byPlace.keySet().stream()
            .filter(path::startsWith)
            .max(Comparator.comparingInt(Path::getNameCount));
    if (nearest.isEmpty()) {
      List<DatasetConfig> inside =
          byPlace.entrySet().stream()
              .filter(place -> place.getKey().startsWith(path) && Files.exists(place.getKey()))
              .flatMap(place -> place.getValue().stream())
              .toList();
      return new PathSettings(
          Optional.empty(),
          false,
          inside.isEmpty()
              ? Optional.empty()
              : Optional.of(
                  "This folder holds the files of "
                      + names(inside)
                      + ", whose own settings were not applied. Name the path of one dataset to use"
                      + " them."));
    }
    List<DatasetConfig> owners = requireNonNull(byPlace.get(nearest.get()));
    if (owners.stream()
                .map(owner -> List.of(owner.scoring().gate(), owner.fields()))
                .distinct()
                .count()
            > 1
        && owners.stream().allMatch(PathSettings::isInGit)) {
      throw new InvalidInputException(
          "The datasets "
              + names(owners)
              + " all have the path "
              + given
              + ", and their settings differ. Use a configuration that lists only one of them, or"
              + " 'evalsync ci NAME'.");
    }
    DatasetConfig owner =
        owners.stream().min(Comparator.comparing(PathSettings::isInGit)).orElseThrow();
    boolean whole = nearest.get().equals(path);
    String note =
        "The settings of the dataset %s apply, since these files are %s its %s."
            .formatted(
                owner.name(), whole ? "at" : "within", isInGit(owner) ? "git.path" : "files");
    return new PathSettings(
        Optional.of(owner), whole, whole && !isInGit(owner) ? Optional.empty() : Optional.of(note));
  }

  static Optional<Path> checkoutOf(Path path) {
    return Stream.iterate(path.toAbsolutePath().normalize(), Objects::nonNull, Path::getParent)
        .filter(above -> Files.exists(above.resolve(".git")))
        .findFirst();
  }

  private static boolean isInGit(DatasetConfig dataset) {
    return dataset.source().orElse(null) instanceof GitConfig;
  }

  private static String names(List<DatasetConfig> datasets) {
    return datasets.stream().map(DatasetConfig::name).collect(Collectors.joining(", "));
  }
}
