package dev.evalsync.judge.stats;

import dev.evalsync.schemas.runs.Run;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a report says of its run that the results do not.
 *
 * @param uncommitted whether tracked files differed from the commit
 * @param answersOf the earlier run whose answers were judged again
 * @param warnings those about the whole run, such as the dataset's doubtful readings
 */
public record RunSubject(
    @Nullable String name,
    @Nullable String commit,
    boolean uncommitted,
    @Nullable String answersOf,
    List<String> warnings) {
  /** A run of the service. */
  public static RunSubject of(Run run) {
    return new RunSubject(
        run.request() == null ? null : run.request().name(),
        run.commitId().orElse(null),
        false,
        null,
        Stream.concat(
                Stream.ofNullable(run.commit()).flatMap(commit -> commit.warnings().stream()),
                run.warnings().stream())
            .toList());
  }

  public RunSubject withWarning(String warning) {
    return new RunSubject(
        name,
        commit,
        uncommitted,
        answersOf,
        Stream.concat(Stream.of(warning), warnings.stream()).toList());
  }
}
