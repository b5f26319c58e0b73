package dev.evalsync.dashboard.review;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.evalsync.dashboard.query.LabelQueries.Position;
import dev.evalsync.dashboard.query.Queries;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.events.Label;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Caller;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.Evidence;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Question;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import io.javalin.http.ConflictResponse;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Draws a run's results at random, and saves labels. A person is given the same result until they
 * label it, since passing over the hard ones would bend the estimate. Two people get different
 * results.
 */
public final class ReviewQueue {
  /** The most characters in a label's comment. */
  public static final int MAX_COMMENT = 5_000;

  private static final int MOST_HELD = 500;
  private static final Duration HELD_FOR = Duration.ofHours(1);
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private final Queries queries;
  private final BiFunction<String, Example, String> fingerprint;
  private final Consumer<Label> publish;
  private final Clock clock;
  private final List<Held> held = new ArrayList<>();

  private record Held(String run, @Nullable String person, Position position, Instant since) {}

  /**
   * A result to label, without anything that gives the judge's verdict away, as its warnings can.
   *
   * @param draw sent back with the label, it shows another process that the result was drawn
   */
  public record Drawn(
      String id,
      int repetition,
      String draw,
      @JsonUnwrapped Question question,
      @Nullable String answer,
      @JsonUnwrapped Evidence evidence) {}

  /**
   * What a person says of a result. {@code draw} is that of {@link Drawn}; without one, the label
   * is drawn if the person holds the result.
   */
  public record Given(
      Position position, boolean label, @Nullable String comment, @Nullable String draw) {}

  /**
   * {@code fingerprint} takes a dataset and a row; {@code publish} returns once Kafka has the
   * label.
   */
  public ReviewQueue(
      Queries queries,
      BiFunction<String, Example, String> fingerprint,
      Consumer<Label> publish,
      Clock clock) {
    this.queries = queries;
    this.fingerprint = fingerprint;
    this.publish = publish;
    this.clock = clock;
  }

  /** The result that this person is to label next; nothing once every scored result has a label. */
  public synchronized Optional<Drawn> next(String run, Caller caller) {
    if (queries.runs().find(run).finished() == null) {
      throw new ConflictResponse(
          "The run has not finished, so a draw would favour its first rows. Review it once it"
              + " has.");
    }
    Instant now = clock.instant();
    held.subList(0, Math.max(0, held.size() - MOST_HELD)).clear();
    held.removeIf(
        one ->
            one.since.isBefore(now.minus(HELD_FOR))
                || queries.labels().isReviewed(one.run, one.position));
    List<Held> inRun = held.stream().filter(one -> one.run.equals(run)).toList();
    Optional<Position> position =
        inRun.stream()
            .filter(one -> Objects.equals(one.person, caller.name()))
            .map(Held::position)
            .findFirst();
    if (position.isEmpty()) {
      position = draw(run, inRun.stream().map(Held::position).toList());
      // Someone who can only read would keep the result from those who can label it.
      position
          .filter(drawn -> caller.mayWrite())
          .ifPresent(drawn -> held.add(new Held(run, caller.name(), drawn, now)));
    }
    return position.map(
        at -> {
          RowResults row = queries.runs().row(run, at.id());
          Result result = row.results().get(at.repetition());
          return new Drawn(
              at.id(),
              at.repetition(),
              ticket(run, at),
              row.question(),
              result.answer(),
              result.evidence().withoutWarnings());
        });
  }

  /** A result that someone else holds is given out only when no other is left. */
  private Optional<Position> draw(String run, List<Position> taken) {
    List<Position> open = new ArrayList<>();
    for (String id : queries.labels().drawRows(run, taken.size() + 1)) {
      List<Result> results = queries.runs().row(run, id).results();
      List<Position> inRow =
          IntStream.range(0, results.size())
              .filter(
                  n ->
                      results.get(n).outcome() == Outcome.PASSED
                          || results.get(n).outcome() == Outcome.FAILED)
              .mapToObj(n -> new Position(id, n))
              .filter(position -> !queries.labels().isReviewed(run, position))
              .collect(Collectors.toCollection(ArrayList::new));
      Collections.shuffle(inRow);
      open.addAll(inRow);
    }
    return open.stream()
        .filter(position -> taken.stream().noneMatch(other -> other.id().equals(position.id())))
        .findFirst()
        .or(() -> open.stream().filter(position -> !taken.contains(position)).findFirst())
        .or(() -> open.stream().findFirst());
  }

  private static String ticket(String run, Position position) {
    return Hashes.sha256("drawn " + run + " " + position.repetition() + " " + position.id())
        .substring(0, 16);
  }

  /**
   * Saves a label on any result, and returns once the read model shows it or Kafka at least has it.
   */
  public Label label(String run, Given given, Caller caller) {
    String dataset = queries.runs().find(run).run().dataset();
    Position at = given.position();
    RowResults row = queries.runs().row(run, at.id());
    if (row.fingerprint().equals(RowResults.ERASED)) {
      throw new ConflictResponse("The row was erased, so there is no answer to label.");
    }
    if (at.repetition() >= row.results().size()) {
      throw new InvalidInputException(
          "repetition must be from 0 to %s for this row.".formatted(row.results().size() - 1));
    }
    Optional<Label> own =
        queries.labels().ofRow(dataset, at.id()).stream()
            .filter(
                label ->
                    label.run().equals(run)
                        && label.repetition() == at.repetition()
                        && Objects.equals(label.author(), caller.name()))
            .findFirst();
    boolean drawn =
        (given.draw() == null ? isHeld(run, at, caller) : ticket(run, at).equals(given.draw()))
            || own.filter(Label::drawn).isPresent();
    String comment =
        Optional.ofNullable(given.comment())
            .map(String::strip)
            .filter(text -> !text.isEmpty())
            .or(() -> own.map(Label::comment))
            .orElse(null);
    Label label =
        new Label(
            dataset,
            run,
            at.repetition(),
            given.label(),
            comment,
            caller.name(),
            clock.instant(),
            drawn,
            asScored(dataset, row),
            row.results().get(at.repetition()));
    publish.accept(label);
    queries.await(
        () ->
            queries.labels().ofRow(dataset, at.id()).stream()
                .anyMatch(
                    seen ->
                        seen.subject().equals(label.subject()) && !seen.at().isBefore(label.at())),
        PATIENCE);
    return label;
  }

  /** Whether it was drawn for this person, or for one who gave no name. */
  private synchronized boolean isHeld(String run, Position position, Caller caller) {
    return held.stream()
        .filter(one -> one.person == null || one.person.equals(caller.name()))
        .anyMatch(one -> one.run.equals(run) && one.position.equals(position));
  }

  /** The revision that was scored; once that has expired, as much of it as the results kept. */
  private Example asScored(String dataset, RowResults results) {
    Question asked = results.question();
    return queries.rows().revisions(dataset, results.id()).stream()
        .flatMap(revision -> Stream.ofNullable(revision.example()))
        .filter(row -> fingerprint.apply(dataset, row).equals(results.fingerprint()))
        .reduce((earlier, later) -> later)
        .map(Example::withoutNote)
        .orElseGet(
            () ->
                new Example(
                    results.id(),
                    requireNonNullElse(asked.inputs(), Json.object()),
                    requireNonNullElse(asked.reference(), Json.object()),
                    requireNonNullElse(asked.criteria(), Json.object()),
                    results.labels().tags()));
  }
}
