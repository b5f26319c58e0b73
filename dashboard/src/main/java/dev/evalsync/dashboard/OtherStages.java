package dev.evalsync.dashboard;

import dev.evalsync.judge.scoring.DefaultGrader;
import dev.evalsync.schemas.events.Change;
import dev.evalsync.schemas.rows.Caller;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.RunRequest;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * What the dashboard needs of the other stages, which it may not import.
 *
 * @param lint what is wrong with a row's note, in words
 * @param grading a dataset's grader and checks
 * @param publish returns once Kafka has the changes
 */
public record OtherStages(
    Function<Example, List<String>> lint,
    Function<String, DefaultGrader> grading,
    StartRun runs,
    Consumer<List<Change>> publish) {

  /** Asks for a run, and returns its id once Kafka has the request. */
  public interface StartRun {
    String start(String dataset, RunRequest request, Caller caller);
  }

  /** A row's fingerprint within a dataset, whose checks count in it. */
  public String fingerprint(String dataset, Example row) {
    return grading.apply(dataset).fingerprint(row);
  }
}
