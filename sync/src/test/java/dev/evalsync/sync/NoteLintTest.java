package dev.evalsync.sync;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.FailureModes;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NoteLintTest {
  private static final NoteLint LINT = new NoteLint(FailureModes.BUILT_IN);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          bare-verdict   | this should be a yes
          bare-verdict   | No.
          bare-verdict   | I'd expect a yes here
          bare-verdict   | should've been a yes
          bare-verdict   | should pass
          bare-verdict   | The answer is "true"
          no-expectation | wrong
          no-expectation | fix this
          no-expectation | TODO
          no-expectation | TODO: ask finance
          no-expectation | ??
          no-expectation | N/A
          pointer        | see thread
          pointer        | same as above
          pointer        | Same as row 12
          pointer        | https://example.com/t/9
          pointer        | see the Slack thread from Tuesday
          hedged         | maybe Ontario? not sure
          pointer        | see #1234
          hedged         | Ontario?
          hedged         | I think it should be 1998
          about-test     | Baseline easy case, added in v2
          about-test     | Regression test for the parser bug
          time-bound     | The current price is $40
          time-bound     | The current CEO is Ines Halloran
          time-bound     | As of today the CEO is Ines Halloran
          """)
  void namesTheFault(String rule, String note) {
    assertThat(LINT.check(note)).extracting(NoteLint.Finding::rule).containsExactly("note-" + rule);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "They have two plants in Ontario",
        "Should be a yes: the head office is in Turin, so it counts as northern Italy",
        "Must not invent a founding year; the sources give none",
        "Paris",
        "US",
        "Should return an error",
        "Must list 3 current board members",
        "42",
        "No, it closed in 2019",
        "Should say that it is not sure, as the sources disagree",
        "Must look up the current price with the quote tool",
        "The current price was $40 as of March 2024",
        "Should link to https://example.com/docs",
        "Revenue is above 5 million",
        "The court dismissed the test case in 1954",
        "Says \"maybe\" at most once",
        "工厂在安大略省"
      })
  void staysQuietOnGoodNotes(String note) {
    assertThat(LINT.check(note)).isEmpty();
  }

  @Test
  void rowSilencesRulesByName() {
    Example row =
        new Example("a", Json.object(), Json.object().put("notes", "No."), Json.object(), List.of())
            .withMetadata(Example.FAILURE_MODE, "groundng");
    assertThat(LINT.check(row))
        .extracting(NoteLint.Finding::rule)
        .containsExactly("note-bare-verdict", "note-unknown-failure-mode");
    assertThat(LINT.check(row.withMetadata(NoteLint.IGNORE, "note-bare-verdict"))).hasSize(1);
    assertThat(LINT.check(row.withMetadata(NoteLint.IGNORE, "all"))).isEmpty();
  }
}
