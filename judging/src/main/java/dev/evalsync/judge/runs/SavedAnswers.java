package dev.evalsync.judge.runs;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.judge.targets.Reply;
import dev.evalsync.judge.targets.Target;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Question;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import okhttp3.Request;

/** An earlier run's answers with their evidence, in the place of its target. */
public final class SavedAnswers implements Target {
  private final RunReport report;
  private final Map<String, RowResults> rows;

  public SavedAnswers(Path reportFile) {
    this.report = ReportFile.whole(reportFile);
    this.rows =
        report.examples().stream()
            .collect(
                Collectors.toMap(RowResults::id, Function.identity(), (first, second) -> first));
  }

  /** The earlier run. */
  public RunReport report() {
    return report;
  }

  @Override
  public Optional<Reply> answer(Request request) {
    RowResults row = rows.get(request.id());
    if (row == null || row.results().isEmpty()) {
      return Optional.empty();
    }
    ObjectNode asked = row.question().inputs();
    if (asked != null && !Hashes.of(asked).equals(Hashes.of(Question.excerpt(request.inputs())))) {
      throw CallFailedException.ofRow(
          "inputs_changed",
          "Its saved answer is to other inputs than the row has now. Run the row again without"
              + " --answers.");
    }
    List<Result> saved = row.allTries().toList();
    Result result = saved.get(request.repetition() % saved.size());
    if (result.answer() == null) {
      if (result.outcome() == Outcome.ERRORED) {
        throw CallFailedException.ofRow(
            requireNonNullElse(result.cause(), "target_error"),
            result.reason().replaceFirst("^The target failed\\. ", ""));
      }
      return Optional.empty();
    }
    List<String> shortened = result.evidence().shortened();
    // What is missing could be the very thing that a check forbids.
    if (result.answer().length() >= Result.MAX_TEXT - 1 || shortened.contains("tool_calls")) {
      throw CallFailedException.ofRow(
          "too_large",
          "Its answer or its tool calls were too long to save whole, so they can't be judged again."
              + " Run the row again without --answers.");
    }
    return Optional.of(
        new Reply(result.answer(), result.evidence())
            .with(
                evidence ->
                    evidence
                        .warn(
                            asked == null
                                ? "The saved run is of release 1.0, which kept no questions,"
                                    + " context or tool calls. Its answers were judged without"
                                    + " them."
                                : "")
                        .warn(
                            shortened.contains("context")
                                ? "The context was too long to save whole, and was judged as it was"
                                    + " saved."
                                : "")));
  }

  @Override
  public boolean isLive() {
    return false;
  }
}
