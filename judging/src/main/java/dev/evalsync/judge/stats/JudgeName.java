package dev.evalsync.judge.stats;

import dev.evalsync.judge.graders.LocalJudge;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a report calls the judge of results that several graders may have given. */
public final class JudgeName {
  private JudgeName() {}

  /** The judges among these graders or, where no row used a judge, all of them. */
  public static String of(Collection<String> graders) {
    List<String> all = graders.stream().distinct().sorted().toList();
    // A model's name has a colon, and no other grader's does.
    List<String> judges =
        all.stream().filter(name -> name.equals(LocalJudge.NAME) || name.contains(":")).toList();
    return String.join(", ", judges.isEmpty() ? all : judges);
  }

  /** What a reader must know of these graders, if anything. */
  public static @Nullable String note(Collection<String> graders) {
    return graders.contains(LocalJudge.NAME) ? LocalJudge.NOTE : null;
  }
}
