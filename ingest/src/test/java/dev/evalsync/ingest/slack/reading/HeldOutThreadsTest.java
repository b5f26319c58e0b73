package dev.evalsync.ingest.slack.reading;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.schemas.events.Incident.Mark;
import dev.evalsync.schemas.events.Incident.Mark.Use;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.Incident.Turn;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Measures the reading on threads that it was not trained on. */
class HeldOutThreadsTest {
  // The aim is no wrong row and a quarter of drafts. These bounds hold the ground that is gained.
  private static final int MAX_WRONG = 2;
  private static final double MAX_DRAFTS = 0.3;

  @Test
  void fewRowsAreWrongAndMostThreadsAreFiledAtOnce() throws IOException {
    List<LabelledThread> threads = LabelledThread.in("held-out");
    List<LabelledThread> filed =
        threads.stream().filter(thread -> thread.read().doubt() == null).toList();
    assertThat(filed).filteredOn(thread -> !isRight(thread)).hasSizeLessThanOrEqualTo(MAX_WRONG);
    assertThat(1 - (double) filed.size() / threads.size()).isLessThanOrEqualTo(MAX_DRAFTS);
  }

  private static boolean isRight(LabelledThread labels) {
    Reading reading = labels.read();
    Report report = reading.report();
    String inputs =
        Stream.concat(report.turns().stream().map(Turn::content), Stream.of(report.question()))
            .collect(Collectors.joining("\n"));
    Set<String> note =
        reading.marks().stream()
            .filter(mark -> mark.use() != Use.POINTED)
            .map(Mark::ts)
            .collect(Collectors.toSet());
    // A disagreement that nobody settled has no right row.
    boolean settled = labels.with("SX").isEmpty() || !labels.with("N").isEmpty();
    return settled
        && inputs.equals(textOf(labels, "TQ"))
        && report.answer().equals(textOf(labels, "A"))
        && note.containsAll(labels.with("N"))
        && labels.with("Nn").containsAll(note);
  }

  private static String textOf(LabelledThread labels, String which) {
    SlackThread thread = labels.thread();
    return Exchange.textOf(
        labels.with(which).stream().flatMap(ts -> thread.message(ts).stream()).toList());
  }
}
