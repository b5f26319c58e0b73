package dev.evalsync.schemas.events;

import dev.evalsync.schemas.runs.RowChanges;
import dev.evalsync.schemas.runs.RunCommit;
import dev.evalsync.schemas.runs.TestedVersion;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A commit as its run needs to know it.
 *
 * @param sameTarget it and the commits just before it that have the same {@code rerun_on} files,
 *     any of which the target may report
 * @param untied whether nothing would show that the target is at this commit
 */
public record PushedCommit(
    TestedVersion version, List<String> sameTarget, boolean untied, RowChanges changes) {
  public PushedCommit with(RowChanges rows) {
    return new PushedCommit(version, sameTarget, untied, rows);
  }

  /** Only a run of every row is credited to the commit's target. */
  public RunCommit forRun(boolean everyRow, @Nullable String unreadable) {
    return new RunCommit(
        version.commit(), version.branch(), changes, untied && everyRow, unreadable);
  }
}
