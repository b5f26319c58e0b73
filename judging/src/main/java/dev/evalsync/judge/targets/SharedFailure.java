package dev.evalsync.judge.targets;

import dev.evalsync.judge.models.CallFailedException;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Tells a target that fails whatever it is asked from one that fails on some rows, for the failures
 * that come in its own output. There is no request that any target must accept, so this repeats the
 * last one that worked; if none has, only the number of different rows that failed can tell.
 */
final class SharedFailure {
  private static final int DIFFERENT_ROWS = 5;
  // A target that fails at random can fail one probe too.
  private static final int PROBES = 3;
  private static final Duration BETWEEN_PROBES = Duration.ofSeconds(1);
  private static final Set<String> CAUSES =
      Set.of("target_error", "unreadable", "empty", "command_failed", "timeout");

  private final Target target;
  private final Set<String> failedInARow = ConcurrentHashMap.newKeySet();
  private final AtomicLong answers = new AtomicLong();
  private volatile Target.@Nullable Request lastAnswered;
  private long probeFailedNanos = System.nanoTime() - BETWEEN_PROBES.toNanos();

  SharedFailure(Target target) {
    this.target = target;
  }

  Optional<Reply> answer(Target.Request request) {
    try {
      return noting(request);
    } catch (CallFailedException e) {
      if (e.blame() != CallFailedException.Blame.ROW || !CAUSES.contains(e.causeLabel())) {
        throw e;
      }
      failedInARow.add(request.id());
      long seen = answers.get();
      throw CallFailedException.ofTarget(
          e,
          () -> mayAnswerOthers(seen),
          rows -> failedInARow.size() >= DIFFERENT_ROWS,
          lastAnswered == null);
    }
  }

  private Optional<Reply> noting(Target.Request request) {
    Optional<Reply> reply = target.answer(request);
    lastAnswered = request;
    failedInARow.clear();
    answers.incrementAndGet();
    return reply;
  }

  private synchronized boolean mayAnswerOthers(long answersAtFailure) {
    Target.Request known = lastAnswered;
    if (answers.get() > answersAtFailure || failedInARow.size() < DIFFERENT_ROWS) {
      return true;
    }
    if (known == null || System.nanoTime() - probeFailedNanos < BETWEEN_PROBES.toNanos()) {
      return false;
    }
    for (int probe = 0; probe < PROBES && answers.get() == answersAtFailure; probe++) {
      try {
        noting(known);
      } catch (CallFailedException e) {
        probeFailedNanos = System.nanoTime();
      }
    }
    return answers.get() > answersAtFailure;
  }
}
