package dev.evalsync.judge.stats;

import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Facets;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.RunReport;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Adds up results by tag, split and failure mode. */
final class Breakdown {
  private final Map<String, Sum> tags = new TreeMap<>();
  private final Map<String, Sum> splits = new TreeMap<>();
  private final Map<String, Sum> failureModes = new TreeMap<>();

  private record Sum(long rows, Counts counts) {
    Sum plus(Sum other) {
      return new Sum(rows + other.rows, counts.plus(other.counts));
    }
  }

  void add(Facets labels, Counts counts) {
    Sum row = new Sum(1, counts);
    Set.copyOf(labels.tags()).forEach(tag -> tags.merge(tag, row, Sum::plus));
    Set.copyOf(labels.splits()).forEach(split -> splits.merge(split, row, Sum::plus));
    if (labels.failureMode() != null) {
      failureModes.merge(labels.failureMode(), row, Sum::plus);
    }
  }

  List<RunReport.Group> groups() {
    List<RunReport.Group> groups = new ArrayList<>();
    tags.forEach((name, sum) -> groups.add(group("tag", name, sum)));
    splits.forEach((name, sum) -> groups.add(group("split", name, sum)));
    failureModes.forEach((name, sum) -> groups.add(group("failure_mode", name, sum)));
    return groups;
  }

  private static RunReport.Group group(String by, String name, Sum sum) {
    double rate = sum.counts().rate(Outcome.PASSED);
    return new RunReport.Group(
        by, name, sum.rows(), sum.counts(), rate, WilsonInterval.of(rate, sum.rows()));
  }
}
