package dev.evalsync.ingest.slack.replies;

import dev.evalsync.ingest.reply.DashboardLinks;
import dev.evalsync.ingest.slack.transport.Mrkdwn;
import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Result;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The texts of evalsync's replies, in Slack's markup. */
public record ReplyTexts(DashboardLinks links, String dataset) {
  private static final String SHARPEN =
      "Mention me with `expected:` and a sharper note: the fact that a right answer contains, or"
          + " what it must not say.";
  private static final String NO_ANSWER =
      "I don't know the bad answer, so I can't try the row on it. Mention me with `answer:` and"
          + " what was said.";
  private static final Pattern OWN_LINK =
      Pattern.compile("\\(https?://\\S+/datasets/[^\\s/]+(/row\\?id=slack-\\S+)?\\)");

  /** Recognizes a decoded reply of evalsync's by its link to the dashboard. */
  public static boolean isOwnReply(String text) {
    return OWN_LINK.matcher(text).find();
  }

  /** {@code proof} is the judge's result for the bad answer, if that is known. */
  public String filed(Example row, boolean again, Optional<Result> proof, List<String> lint) {
    String question = Mrkdwn.quote(row.inputs().path("input").asText());
    String verb = again ? "Updated" : "Filed as";
    String text = "%s %s in %s:%s".formatted(verb, row(row.id()), Escape.tags(dataset), question);
    text += proof.map(result -> proof(result, row.note().isPresent())).orElse(NO_ANSWER);
    if (row.note().isEmpty()) {
      return text
          + "\nThe row has no note yet. Mention me with `expected:` and what should have happened.";
    }
    return lint.isEmpty()
        ? text
        : text + "\nAbout the note: " + Escape.tags(String.join(" ", lint));
  }

  private static String proof(Result result, boolean noted) {
    String reason = Mrkdwn.quote(result.reason()).stripTrailing();
    String sharpen = noted ? "\n" + SHARPEN : "";
    return switch (result.outcome()) {
      case FAILED ->
          ":white_check_mark: This row would have caught the bug: the bad answer fails it."
              + reason;
      case PASSED ->
          ":warning: This row would not have caught the bug: the bad answer passes it."
              + reason
              + sharpen;
      case SKIPPED ->
          ":warning: The judge can't score the bad answer by this row, so it is unproven."
              + reason
              + sharpen;
      case ERRORED ->
          ":warning: The judge failed on the bad answer, so the row is unproven."
              + reason
              + "\nMention me to try again.";
    };
  }

  public String draft() {
    return """
    I kept this as a draft for %s, outside runs and gates, because I can't find the question \
    that was asked. Mention me with these lines, or with `discard`:
    ```question: what was asked
    answer: the bad answer
    expected: what should have happened```\
    """
        .formatted(Mrkdwn.link(links.dataset(dataset), dataset));
  }

  public String ownedElsewhere(String id, Source owner) {
    return "I changed nothing: the %s source holds %s now. Change it there."
        .formatted(owner.label(), row(id));
  }

  String passesAtOnce(String id, String run, Counts results) {
    return ":white_check_mark: %s already passes on its first judging%s"
            .formatted(row(id), tries(results.passed(), results, run))
        + " Either the bug is fixed, or it shows only now and then.";
  }

  String fixed(String id, String run, Counts results) {
    return ":tada: Fixed: " + row(id) + " passes now" + tries(results.passed(), results, run);
  }

  String regressed(String id, String run, Counts results) {
    return ":rotating_light: Regressed: %s fails again%s"
        .formatted(row(id), tries(results.failed(), results, run));
  }

  private String tries(long some, Counts all, String run) {
    return ", %s of %s times in %s."
        .formatted(some, all.total(), Mrkdwn.link(links.run(run), "this run"));
  }

  private String row(String id) {
    return Mrkdwn.link(links.row(dataset, id), id);
  }
}
