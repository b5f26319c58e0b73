package dev.evalsync.app.datasets;

import dev.evalsync.formats.Fields;
import dev.evalsync.formats.Yaml;
import java.util.Optional;
import java.util.Set;

/**
 * The {@code evalsync.yml} that {@code init} writes. Paths are from that file's folder.
 *
 * @param ownFailureModes those that rows name, and that are not built in
 */
record StarterConfig(
    String name,
    Optional<String> files,
    Fields fields,
    Optional<String> answers,
    Set<String> ownFailureModes) {
  String text() {
    return """
    # Paths are relative to this file. A secret is only ever named, by a key that ends in _env.
    datasets:
      - name: %s
        %s
        # To follow a branch, in place of files:
        # git: {url: "https://example.com/evals.git", branch: main, path: evals, webhook_secret_env: HOOK_SECRET}
        # Or a dataset in LangSmith (likewise langfuse):
        # langsmith: {dataset: research, write_back: true}
        %s

    # What answers the rows. With none, every row is skipped.
    %s
    # target: {type: openai, base_url: "http://localhost:11434/v1", model: my-agent}

    # What scores the answers. The default is local, and calls no model.
    # judge: {type: openai, base_url: "https://api.openai.com/v1", model: my-judge, api_key_env: OPENAI_API_KEY}

    # How often each row is scored. Two is the floor; five is more honest.
    repetitions: 2

    gate:
      # min_pass_rate: 0.8
      max_skip_rate: 0
      max_error_rate: 0

    sync:
      # What a row with no note and no criteria is judged by.
      default_failure_mode: grounding
    """
            .formatted(
                Yaml.scalar(name),
                files.map(path -> "files: " + Yaml.scalar(path)).orElse("# files: evals"),
                fieldLines(),
                answers
                    .map(path -> "target:\n  type: recorded\n  file: " + Yaml.scalar(path))
                    .orElse("# target: {type: recorded, file: answers.jsonl}"))
        + failureModeLines();
  }

  private String fieldLines() {
    if (fields.columns().isEmpty()) {
      return "# To name the column that holds id, input, expected or notes:\n"
          + "    # fields: {notes: comment}";
    }
    StringBuilder lines = new StringBuilder("fields:");
    fields
        .columns()
        .forEach(
            (part, column) ->
                lines.append("\n      ").append(part).append(": ").append(Yaml.scalar(column)));
    return lines.toString();
  }

  private String failureModeLines() {
    if (ownFailureModes.isEmpty()) {
      return "";
    }
    StringBuilder lines =
        new StringBuilder(
            """

            # Rows name these failure modes. Tell the judge what each one demands.
            # failure_modes:
            """);
    ownFailureModes.forEach(
        mode -> lines.append("#   ").append(Yaml.scalar(mode)).append(": A right answer …\n"));
    return lines.toString();
  }
}
