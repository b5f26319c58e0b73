package dev.evalsync.ingest.slack.reading;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.evalsync.ingest.slack.reading.RemarkModel.LogOdds;
import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RemarkModelTest {
  private static final Path FILE =
      TestFiles.ROOT
          .resolve("ingest/src/main/resources/dev/evalsync/ingest/slack/reading")
          .resolve(RemarkModel.FILE);
  private static final String HINT =
      "Run with -Dweights.update=true after changing the features or the training threads";

  @Test
  void shippedWeightsAreWhatTheThreadsTeach() throws IOException {
    String trained = RemarkTraining.weightsFrom(LabelledThread.in("training"));
    if (Boolean.getBoolean("weights.update")) {
      TestFiles.write(FILE, trained);
    }
    Map<String, LogOdds> expected = RemarkModel.parse(trained);
    Map<String, LogOdds> shipped = RemarkModel.parse(TestFiles.read(FILE));
    assertThat(shipped.keySet().equals(expected.keySet())).as(HINT).isTrue();
    // The last digit may differ between processors.
    expected.forEach(
        (feature, weights) -> {
          LogOdds actual = shipped.get(feature);
          assertThat(actual.states()).as(HINT).isCloseTo(weights.states(), within(0.015));
          assertThat(actual.contests()).as(HINT).isCloseTo(weights.contests(), within(0.015));
        });
  }
}
