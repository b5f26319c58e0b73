package dev.evalsync.dashboard;

import dev.evalsync.schemas.events.Change;
import dev.evalsync.schemas.rows.Example;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * What the dashboard needs of the other stages, which it may not import.
 *
 * @param lint what is wrong with a row's note, in words
 * @param grader names a dataset's grader, for the rows that name none
 * @param fingerprint a row's fingerprint within a dataset, whose checks count in it
 * @param startRun asks for a dataset's full run, and returns its id
 * @param publish returns once Kafka has the changes
 */
public record OtherStages(
    Function<Example, List<String>> lint,
    UnaryOperator<String> grader,
    BiFunction<String, Example, String> fingerprint,
    Function<String, String> startRun,
    Consumer<List<Change>> publish) {}
