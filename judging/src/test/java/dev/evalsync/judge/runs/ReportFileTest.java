package dev.evalsync.judge.runs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.judge.stats.ScoredRun;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.RowCounts;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReportFileTest {
  @TempDir Path folder;

  private ScoredRun read(String json) {
    return ReportFile.read(TestFiles.write(folder.resolve("r.json"), json.replace('\'', '"')));
  }

  @Test
  void readsAReportThatAScriptHasTrimmed() {
    assertThat(
            read("{'examples':[{'id':'a','results':[{'outcome':'passed'},{'outcome':'errored'}]}]}")
                .rows())
        .containsExactly(new RowCounts("a", "", null, new Counts(1, 0, 0, 1)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          {'examples':[ | not one whole JSON document
          {'rows':1} | no list of "examples"
          {'examples':[{'id':'a','results':[{'outcome':'ok'}]}]} | no known "outcome"
          {'examples':[{'id':'a'}]} | lacks "id" or "results"
          {'format':2,'examples':[]} | Upgrade
          """)
  void namesWhatIsNoReport(String content, String message) {
    assertThatThrownBy(() -> read(content))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }
}
