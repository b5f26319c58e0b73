package dev.evalsync.judge.stats;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.Comparison;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.RowCounts;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/** Pairs two runs' rows by id and tests the change, for the commands and the service alike. */
public final class Comparisons {
  private Comparisons() {}

  private record Pair(RowCounts before, RowCounts after) {
    /** Negative if the row passes less often than it did, and positive if more often. */
    int direction() {
      return Long.compare(
          after.counts().passed() * before.counts().total(),
          before.counts().passed() * after.counts().total());
    }

    boolean partlyUnscored() {
      Counts both = before.counts().plus(after.counts());
      return both.skipped() + both.errored() > 0;
    }
  }

  /** Run {@code b} against run {@code a}, in time linear in their rows. */
  public static Comparison of(ScoredRun a, ScoredRun b) {
    Map<String, RowCounts> earlier = a.byId();
    Set<String> unmatched = new LinkedHashSet<>(earlier.keySet());
    List<Pair> shared = new ArrayList<>();
    List<String> changed = new ArrayList<>();
    List<String> added = new ArrayList<>();
    for (RowCounts row : b.rows()) {
      Optional<RowCounts> before =
          RowCounts.find(row.id(), row.fingerprint(), id -> Optional.ofNullable(earlier.get(id)));
      unmatched.remove(before.map(RowCounts::id).orElse(row.id()));
      if (before.isPresent()) {
        shared.add(new Pair(before.get(), row));
      } else {
        (earlier.containsKey(row.id()) ? changed : added).add(row.id());
      }
    }
    PairedTest test = new PairedTest();
    shared.forEach(pair -> test.add(pair.before().counts(), pair.after().counts()));
    PairedTest.Finding found = test.finding();
    return new Comparison(
        a.run(),
        b.run(),
        found.rows(),
        found.before(),
        found.after(),
        found.delta(),
        found.interval(),
        found.pValue(),
        found.direction(),
        found.minDetectable().isPresent() ? found.minDetectable().getAsDouble() : null,
        ids(shared, pair -> pair.direction() < 0),
        ids(shared, pair -> pair.direction() > 0),
        changed,
        added,
        List.copyOf(unmatched),
        warnings(a, b, shared),
        found.summary());
  }

  private static List<String> ids(List<Pair> pairs, Predicate<Pair> test) {
    return pairs.stream().filter(test).map(pair -> pair.after().id()).toList();
  }

  private static List<String> warnings(ScoredRun a, ScoredRun b, List<Pair> shared) {
    List<String> warnings = new ArrayList<>();
    differingJudges(a, b, shared).ifPresent(warnings::add);
    if (!a.dataset().equals(b.dataset())) {
      warnings.add(
          "The runs are of different datasets: " + a.dataset() + " and " + b.dataset() + ".");
    }
    for (ScoredRun side : List.of(a, b)) {
      if (!side.finished()) {
        warnings.add("Run " + side.run() + " is not finished; only its scored rows count.");
      }
    }
    List<String> moved = ids(shared, pair -> !pair.before().id().equals(pair.after().id()));
    if (!moved.isEmpty()) {
      warnings.add(
          "Rows that have equal inputs and no id changed places, and so swapped ids. They were paired by their content: %s. Give each an id."
              .formatted(Texts.shorten(String.join(", ", moved), 300)));
    }
    int unscored = ids(shared, pair -> pair.direction() != 0 && pair.partlyUnscored()).size();
    if (unscored > 0) {
      warnings.add(
          "Skips or errors, which count as not passed, touch %s of those that moved."
              .formatted(Texts.count(unscored, "row")));
    }
    return warnings;
  }

  /** Only the compared rows count: an added row may bring a grader of its own, and is left out. */
  private static Optional<String> differingJudges(ScoredRun a, ScoredRun b, List<Pair> shared) {
    Set<String> earlier = new TreeSet<>();
    Set<String> later = new TreeSet<>();
    for (Pair pair : shared) {
      String before = pair.before().grader();
      String after = pair.after().grader();
      if (before == null || after == null) {
        before = a.judge();
        after = b.judge();
      }
      if (!before.equals(after)) {
        earlier.add(before);
        later.add(after);
      }
    }
    return earlier.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "The judges differ (%s, then %s), so a change may be the judge's and not the target's."
                .formatted(String.join(", ", earlier), String.join(", ", later)));
  }
}
