package dev.evalsync.judge.stats;

import dev.evalsync.judge.graders.LocalJudge;
import java.util.Collection;
import java.util.List;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** What a report calls the judge of results that several graders may have given. */
public final class JudgeName {
  private JudgeName() {}

  /** The judges among these graders or, where no row used a judge, all of them. */
  public static String of(Collection<String> graders) {
    List<String> judges = judges(graders);
    return String.join(", ", judges.isEmpty() ? new TreeSet<>(graders) : judges);
  }

  /** A model's name has a colon, and no other grader's does. */
  private static List<String> judges(Collection<String> graders) {
    return graders.stream()
        .distinct()
        .sorted()
        .filter(name -> name.equals(LocalJudge.NAME) || name.contains(":"))
        .toList();
  }

  /** What a reader must know of these graders, if anything. */
  public static @Nullable String note(Collection<String> graders) {
    return graders.contains(LocalJudge.NAME) ? LocalJudge.NOTE : null;
  }
}
