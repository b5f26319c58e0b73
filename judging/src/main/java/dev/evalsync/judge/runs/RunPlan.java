package dev.evalsync.judge.runs;

import dev.evalsync.formats.DatasetTitle;
import dev.evalsync.formats.config.Spelling;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.StoredFormat;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.EmptyIfAbsent;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a run was asked to do. It is saved when the run starts, so that it goes on the same way.
 *
 * @param tags a row needs any one of them, if there are any
 * @param answers the absolute path of recorded answers or a report, whose answers stand in for the
 *     target
 * @param baseline the absolute path of the baseline's report
 * @param ids the only rows to run, if there are any
 * @param target its name among the configured targets
 * @param commit the commit that was checked out when the run began
 * @param group the id of the first of several runs that were started together, each on its own
 *     target
 */
public record RunPlan(
    int format,
    String id,
    String dataset,
    Instant startedAt,
    int repetitions,
    boolean sync,
    List<String> tags,
    @Nullable String split,
    @Nullable String answers,
    @Nullable String baseline,
    @EmptyIfAbsent List<String> ids,
    @Nullable String name,
    @Nullable String target,
    @Nullable String commit,
    @Nullable String group) {

  public static final int FORMAT = 2;

  /**
   * The rows of the run. If its tags or split leave none, {@code warnings} is told what there is.
   */
  public List<Example> select(List<Example> all, Consumer<String> warnings) {
    List<Example> rows = all.stream().filter(this::selects).toList();
    requireIds(all, rows);
    if (rows.isEmpty() && !all.isEmpty()) {
      String size = Texts.count(all.size(), "row");
      warnings.accept(
          "The tags or split select none of the %s. Their tags are %s, and their splits %s."
              .formatted(size, known(all, Example::tags), known(all, Example::splits)));
    }
    warnOfUnknown("tag", tags, all, Example::tags, warnings);
    warnOfUnknown("split", Stream.ofNullable(split).toList(), all, Example::splits, warnings);
    return rows;
  }

  private static void warnOfUnknown(
      String kind,
      List<String> wanted,
      List<Example> all,
      Function<Example, List<String>> names,
      Consumer<String> warnings) {
    for (String name : wanted) {
      Set<String> known = all.stream().map(names).flatMap(List::stream).collect(Collectors.toSet());
      if (!known.contains(name)) {
        warnings.accept(
            "No row has the " + kind + " \"" + name + "\"." + Spelling.didYouMean(name, known));
      }
    }
  }

  private void requireIds(List<Example> all, List<Example> selected) {
    Set<String> known = all.stream().map(Example::id).collect(Collectors.toSet());
    Set<String> found = selected.stream().map(Example::id).collect(Collectors.toSet());
    for (String wanted : ids) {
      if (!found.contains(wanted)) {
        throw new InvalidInputException(
            known.contains(wanted)
                ? "The row \""
                    + wanted
                    + "\" lacks the tags or the split that were given with --id."
                : "Dataset "
                    + dataset
                    + " has no row \""
                    + wanted
                    + "\"."
                    + Spelling.didYouMean(wanted, known));
      }
    }
  }

  private static String known(List<Example> rows, Function<Example, List<String>> names) {
    List<String> all = rows.stream().map(names).flatMap(List::stream).distinct().sorted().toList();
    return Texts.shorten(Texts.oneLine(all.toString()), 300);
  }

  private boolean selects(Example row) {
    return (ids.isEmpty() || ids.contains(row.id()))
        && (tags.isEmpty() || !Collections.disjoint(tags, row.tags()))
        && (split == null || row.splits().contains(split));
  }

  /** This plan, with the dataset's own title if it was given no name. */
  public RunPlan orNamed(DatasetTitle title) {
    return new RunPlan(
        format,
        id,
        dataset,
        startedAt,
        repetitions,
        sync,
        tags,
        split,
        answers,
        baseline,
        ids,
        name != null ? name : title.line().orElse(null),
        target,
        commit,
        group);
  }

  Run run(int rows) {
    Origin origin = new Origin(Source.FILES, null, null, startedAt);
    return new Run(id, dataset, Run.Scope.FULL, origin, rows, repetitions);
  }

  static RunPlan read(Path file) throws IOException {
    StoredFormat.requireReadable(
        file, Json.parse(Files.readString(file)).path("format").asInt(), FORMAT);
    return RecordJson.parse(Files.readAllBytes(file), RunPlan.class);
  }
}
