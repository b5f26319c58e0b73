package dev.evalsync.worker;

import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;

/**
 * One dataset's tasks on one partition. A lane holds only enough of them to keep its calls busy.
 * When it is full it falls behind, and the rest are read again later, so that the tasks of other
 * datasets behind them are reached at once. Only the polling thread uses it.
 */
final class Lane {
  // One stuck call holds back the commit; this bounds what a crash would then repeat.
  static final int MAX_UNCOMMITTED = 10_000;
  static final int MAX_BYTES = 16 << 20;

  private static final long CAUGHT_UP = Long.MAX_VALUE;

  private final int enough;
  // Each open task's offset, with how many tasks the lane had taken before it.
  private final NavigableMap<Long, Long> open = new TreeMap<>();
  private long taken;
  private long bytes;
  private long next = CAUGHT_UP;
  private Set<String> stoppedRuns = Set.of();
  private long swept;
  private volatile boolean abandoned;

  /** One task. It belongs to one assignment of its partition, and means nothing to a later one. */
  record Ticket(Lane lane, long offset, int bytes) {
    void finish() {
      lane.open.remove(offset);
      lane.bytes -= bytes;
    }

    /** Whether the partition has gone to another worker. Any thread may ask. */
    boolean abandoned() {
      return lane.abandoned;
    }
  }

  Lane(int enough) {
    this.enough = enough;
  }

  boolean hasRoom() {
    return open.isEmpty()
        || (open.size() < enough
            && bytes < MAX_BYTES
            && taken - open.firstEntry().getValue() < MAX_UNCOMMITTED);
  }

  boolean isBehind() {
    return next != CAUGHT_UP;
  }

  boolean isIdle() {
    return open.isEmpty() && !isBehind();
  }

  /** Where the tasks begin that were passed over. */
  long next() {
    return next;
  }

  void passOver(long offset) {
    next = Math.min(next, offset);
  }

  /** Notes that the tasks before {@code offset} have been read again. */
  void readUpTo(long offset, long head) {
    next = offset >= head ? CAUGHT_UP : offset;
  }

  Ticket take(long offset, int size) {
    Ticket ticket = takeOutOfTurn(offset, size);
    taken++;
    return ticket;
  }

  Ticket takeOutOfTurn(long offset, int size) {
    open.put(offset, taken);
    bytes += size;
    return new Ticket(this, offset, size);
  }

  long lowestUnfinished() {
    return open.isEmpty() ? next : Math.min(next, open.firstKey());
  }

  Set<String> stoppedRuns() {
    return stoppedRuns;
  }

  /** Where to go on looking for the tasks of these runs. It starts over when there are more. */
  long sweepFrom(Set<String> runs) {
    swept = runs.size() == stoppedRuns.size() ? Math.max(swept, next) : next;
    stoppedRuns = runs;
    return swept;
  }

  void sweptUpTo(long offset) {
    swept = offset;
  }

  /** Whether the task was taken out of turn already. */
  boolean wasSwept(long offset, Supplier<String> run) {
    return offset < swept && stoppedRuns.contains(run.get());
  }

  void abandon() {
    abandoned = true;
  }
}
