package dev.evalsync.dashboard;

import dev.evalsync.dashboard.pages.Templates;
import dev.evalsync.dashboard.query.Queries;
import dev.evalsync.dashboard.query.RunQueries;
import dev.evalsync.topics.StageThread;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Does the slow part of a page before anyone asks for it: it compiles the templates, and compares
 * each dataset's newest full run with the runs that its page offers.
 */
final class Forethought implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Forethought.class);

  // Smaller runs are compared faster than a person can notice.
  private static final int LARGE_RUN = 5_000;

  private final Queries queries;
  private final BooleanSupplier ready;
  private final StageThread thread = new StageThread("forethought", this::work);
  private Set<List<String>> compared = Set.of();

  Forethought(Queries queries, BooleanSupplier ready) {
    this.queries = queries;
    this.ready = ready;
  }

  void start() {
    thread.start();
  }

  private void work() throws InterruptedException {
    boolean warm = false;
    while (!thread.stopping()) {
      try {
        if (ready.getAsBoolean()) {
          if (!warm) {
            warm = true;
            Templates.compile();
            queries.datasets().names().forEach(this::loadClasses);
          }
          compare();
        }
      } catch (RuntimeException e) {
        LOG.debug("The page that needs this comparison will make it, or report why it can't", e);
      }
      thread.rest(Duration.ofMillis(500));
    }
  }

  /** The first reading of each kind of record takes far longer than the rest. */
  private void loadClasses(String dataset) {
    queries.datasets().summary(dataset);
    queries
        .rows()
        .page(dataset, "", 1)
        .examples()
        .forEach(row -> queries.rows().latest(dataset, row.id()));
    queries.runs().latest(dataset, 1).forEach(entry -> queries.runs().progress(entry.run()));
  }

  private void compare() {
    RunQueries runs = queries.runs();
    Set<List<String>> offered = new LinkedHashSet<>();
    for (String dataset : queries.datasets().names()) {
      runs.lastFullRun(dataset)
          .map(id -> runs.find(id).run())
          .filter(run -> run.rows() >= LARGE_RUN)
          .ifPresent(
              run ->
                  Stream.of(queries.datasets().baseline(dataset), runs.fullRunBefore(run))
                      .flatMap(Optional::stream)
                      .filter(earlier -> !earlier.equals(run.id()))
                      .forEach(earlier -> offered.add(List.of(earlier, run.id()))));
    }
    Set<List<String>> done = compared;
    compared = offered;
    offered.stream()
        .filter(pair -> !done.contains(pair))
        .forEach(pair -> runs.compare(pair.get(0), pair.get(1)));
  }

  @Override
  public void close() {
    thread.stop(Duration.ofSeconds(2));
  }
}
