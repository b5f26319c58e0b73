package dev.evalsync.ingest.slack.intake;

import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.FailureModes;
import dev.evalsync.schemas.runs.Result;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * The functions of other stages that Slack intake uses. The service passes them in.
 *
 * @param sync applies the sync rule
 * @param lint says what is wrong with a note
 * @param judge scores one answer against a row, outside any run
 * @param traces finds the question and the answer behind a link to a trace
 */
public record IntakeDependencies(
    UnaryOperator<Example> sync,
    Function<String, List<String>> lint,
    FailureModes failureModes,
    BiFunction<Example, String, Result> judge,
    Function<String, Optional<Report>> traces) {}
