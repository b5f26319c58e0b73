package dev.evalsync.ingest.git.writeback;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What a proposal would change, in words.
 *
 * @param added the ids of the new rows
 * @param changed how many other rows differ
 */
record ProposalSummary(List<String> added, long changed) {
  private static final int LISTED = 50;

  static ProposalSummary between(List<Example> before, List<Example> after) {
    Map<String, Example> old = new HashMap<>();
    before.forEach(row -> old.put(row.id(), row));
    return new ProposalSummary(
        after.stream().map(Example::id).filter(id -> !old.containsKey(id)).toList(),
        after.stream().filter(row -> !old.getOrDefault(row.id(), row).equals(row)).count());
  }

  String sentence() {
    return "%s added, %s with synced criteria or other edits."
        .formatted(Texts.count(added.size(), "row"), Texts.count(changed, "row"));
  }

  /** The request's text. An id stands in a code span, where it can't mention or link anything. */
  String markdown() {
    List<String> lines = new ArrayList<>(List.of(sentence(), ""));
    added.stream()
        .limit(LISTED)
        .forEach(id -> lines.add("- `" + Texts.oneLine(id).replace('`', '\'') + "`"));
    if (added.size() > LISTED) {
      lines.add("- and " + (added.size() - LISTED) + " more");
    }
    return String.join("\n", lines)
        + "\n\n"
        + "evalsync keeps this branch up to date. It copies notes to where the judge reads them,"
        + " and adds the rows that were filed in Slack and the edits that were made in the"
        + " dashboard. Commits that you push here are kept.";
  }
}
