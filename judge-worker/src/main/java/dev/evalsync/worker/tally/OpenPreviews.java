package dev.evalsync.worker.tally;

import dev.evalsync.judge.reports.ReportText;
import dev.evalsync.schemas.events.Preview;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.Stop;
import dev.evalsync.schemas.runs.Verdict;
import dev.evalsync.topics.StateTable;
import dev.evalsync.topics.Step;
import dev.evalsync.topics.Topic;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the tally keeps of previews until they have their verdicts, and what it reports of them. */
final class OpenPreviews {
  private static final int FAILURES_SHOWN = 30;

  private final Step.Context context;
  private final StateTable<Open> open;
  private final StateTable<Boolean> touched;
  private final StateTable<Preview.Failure> failures;
  private final StateTable<String> newest;

  /** {@code after} are the runs that were open at its start, whose results its verdict needs. */
  record Open(List<String> after) {}

  OpenPreviews(Step.Context context) {
    this.context = context;
    this.open = context.table("previews", Open.class);
    this.touched = context.table("preview-rows", Boolean.class);
    this.failures = context.table("preview-failures", Preview.Failure.class);
    this.newest = context.table("preview-branches", String.class);
  }

  /** A large preview can be superseded before it is announced, and is then not {@code current}. */
  void start(Run run, List<String> after, boolean current) {
    String branch = run.branch().orElseThrow();
    open.put(run.dataset(), run.id(), new Open(after));
    if (current) {
      newest.put(run.dataset(), branch, run.id());
      context.send(
          Topic.STATUS, new Preview.Summary(run.dataset(), branch, run, null, List.of(), 0));
    }
  }

  void touch(Preview.Touched row) {
    touched.put(TallyStep.key(row.dataset(), row.run()), row.id(), row.removed());
  }

  void note(String dataset, String run, RowResults row) {
    if (!row.counts().allPassed() && Stop.ofRun(row).isEmpty()) {
      failures.put(TallyStep.key(dataset, run), row.id(), ReportText.failure(row));
    }
  }

  void drop(Preview.Dropped dropped) {
    newest.delete(dropped.dataset(), dropped.branch());
    context.send(Topic.STATUS, dropped);
  }

  List<String> ids(String dataset) {
    try (Stream<StateTable.Entry<Open>> runs = open.scan(dataset, null)) {
      return runs.map(StateTable.Entry::id).toList();
    }
  }

  boolean waitsFor(Run run, List<String> stillOpen) {
    return open.get(run.dataset(), run.id())
        .filter(preview -> !Collections.disjoint(preview.after(), stillOpen))
        .isPresent();
  }

  /** For each row that the branch touches, whether it removes it. */
  Map<String, Boolean> touched(Run run) {
    try (Stream<StateTable.Entry<Boolean>> rows =
        touched.scan(TallyStep.key(run.dataset(), run.id()), null)) {
      return rows.collect(Collectors.toMap(StateTable.Entry::id, StateTable.Entry::value));
    }
  }

  /** Only a branch's newest preview is reported, so a late one can't overwrite its comment. */
  void close(Run run, Verdict verdict) {
    String group = TallyStep.key(run.dataset(), run.id());
    String branch = run.branch().orElseThrow();
    if (newest.get(run.dataset(), branch).equals(Optional.of(run.id()))) {
      List<Preview.Failure> shown = new ArrayList<>();
      long all = 0;
      try (Stream<StateTable.Entry<Preview.Failure>> rows = failures.scan(group, null)) {
        for (Iterator<StateTable.Entry<Preview.Failure>> each = rows.iterator();
            each.hasNext();
            all++) {
          shown.add(each.next().value());
          shown.sort(Comparator.comparing(failure -> !failure.regression()));
          shown.subList(Math.min(shown.size(), FAILURES_SHOWN), shown.size()).clear();
        }
      }
      context.send(
          Topic.STATUS, new Preview.Summary(run.dataset(), branch, run, verdict, shown, all));
    }
    open.delete(run.dataset(), run.id());
    touched.deleteAll(group);
    failures.deleteAll(group);
  }
}
