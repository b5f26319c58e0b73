package dev.evalsync.schemas.runs;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Two runs' rows, matched by id.
 *
 * @param shared the rows that both have unchanged
 * @param changed rows whose inputs, reference or criteria differ
 */
public record Pairing(
    Side earlier,
    Side later,
    List<Alike> shared,
    List<String> changed,
    List<String> added,
    List<String> removed) {

  /** One of the runs. */
  public record Side(String run, String dataset, String judge, boolean finished) {}

  /**
   * Rows with the same results in each run, so that a database can count them in place.
   *
   * @param ids may be left out when the rows' pass rate did not move
   */
  public record Alike(Counts before, Counts after, long rows, List<String> ids) {}

  public static Pairing of(RunReport earlier, RunReport later) {
    Map<String, RowResults> onlyEarlier = new LinkedHashMap<>();
    earlier.examples().forEach(row -> onlyEarlier.put(row.id(), row));
    List<Alike> shared = new ArrayList<>();
    List<String> changed = new ArrayList<>();
    List<String> added = new ArrayList<>();
    for (RowResults row : later.examples()) {
      RowResults before = onlyEarlier.remove(row.id());
      if (before == null) {
        added.add(row.id());
      } else if (before.fingerprint().equals(row.fingerprint())) {
        shared.add(new Alike(before.counts(), row.counts(), 1, List.of(row.id())));
      } else {
        changed.add(row.id());
      }
    }
    return new Pairing(
        side(earlier), side(later), shared, changed, added, List.copyOf(onlyEarlier.keySet()));
  }

  private static Side side(RunReport report) {
    return new Side(
        report.run(),
        report.dataset(),
        report.judge(),
        report.status() == RunReport.Status.FINISHED);
  }
}
