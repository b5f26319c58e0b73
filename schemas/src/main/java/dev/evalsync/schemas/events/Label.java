package dev.evalsync.schemas.events;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonTypeName;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A person's verdict on one result. It keeps the row and the result, so it outlives the run.
 *
 * @param repetition the result's index among the row's results in the run
 * @param label whether the answer is right
 * @param drawn whether the review queue drew the result at random; only such labels measure the
 *     judge
 * @param row the row as it was scored, without its note
 */
@JsonTypeName("label")
public record Label(
    String dataset,
    String run,
    int repetition,
    boolean label,
    @Nullable String comment,
    @Nullable String author,
    Instant at,
    boolean drawn,
    Example row,
    Result result)
    implements Event {

  public String id() {
    return row.id();
  }

  /** Whether the result says what the person says. A skip or an error counts as not passed. */
  public boolean agrees() {
    return label == (result.outcome() == Outcome.PASSED);
  }

  /** A person's later label on a result replaces their own earlier one, and nobody else's. */
  @Override
  public String subject() {
    String person = Hashes.sha256(requireNonNullElse(author, "")).substring(0, 12);
    return "label/" + run + "/" + repetition + "/" + person + "/" + id();
  }
}
