package dev.evalsync.judge.scoring;

import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.RowResults;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** A full run in this process, with no broker. */
public final class LocalRun {
  private LocalRun() {}

  /** Scores the rows and returns their results in the same order. */
  public static List<RowResults> score(
      List<Example> rows, Scorer scorer, int repetitions, int concurrency) {
    ExecutorService calls = Executors.newFixedThreadPool(concurrency);
    try {
      List<CompletableFuture<RowResults>> pending =
          rows.stream()
              .map(row -> scorer.score(row, repetitions, null, Patience.NONE, calls))
              .toList();
      return pending.stream().map(CompletableFuture::join).toList();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    } finally {
      calls.shutdownNow();
    }
  }
}
