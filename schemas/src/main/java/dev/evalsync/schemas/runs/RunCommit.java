package dev.evalsync.schemas.runs;

import dev.evalsync.schemas.Texts;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The commit that a run of the service is about.
 *
 * @param branch set for a preview
 * @param changes what a preview's branch changes; for the watched branch, only the removed rows
 * @param untied whether every row was run, and nothing shows that the target was at this commit
 * @param unreadable why a preview's dataset can't be read
 */
public record RunCommit(
    String id,
    @Nullable String branch,
    RowChanges changes,
    boolean untied,
    @Nullable String unreadable) {
  public static final String UNTIED = "The target was not tied to this commit.";

  /** What a report must say of it. */
  public List<String> warnings() {
    List<String> lines = new ArrayList<>();
    if (untied) {
      lines.add(
          UNTIED
              + " It may have answered as an earlier version. Set target.revision_url to wait for"
              + " the right one.");
    }
    if (changes.removed().count() > 0) {
      lines.add(
          Texts.count(changes.removed().count(), "row")
              + " removed: "
              + changes.removed().text()
              + ".");
    }
    return lines;
  }
}
