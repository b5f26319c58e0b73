package dev.evalsync.judge.checks;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.yaml.Yaml;
import dev.evalsync.judge.embeddings.MiniLm;
import dev.evalsync.judge.graders.Grade;
import dev.evalsync.judge.graders.Graders;
import dev.evalsync.judge.graders.Judge;
import dev.evalsync.judge.graders.Spending;
import dev.evalsync.judge.graders.VerdictCache;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.judge.scoring.DefaultGrader;
import dev.evalsync.judge.scoring.Journal;
import dev.evalsync.judge.scoring.JournalFile;
import dev.evalsync.judge.scoring.Scorer;
import dev.evalsync.judge.scoring.ScoringContext;
import dev.evalsync.judge.scoring.StopOnOutage;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.CheckResult;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks of the type {@code llm_judge} go through the run's judge and its journal. */
class JudgedChecksTest {
  private final List<String> asked = new ArrayList<>();

  /** Its score is the last word of the criteria. */
  private final Judge judge =
      new Judge() {
        @Override
        public String name() {
          return "test:judge";
        }

        @Override
        public String identity() {
          return name();
        }

        @Override
        public Grade grade(
            Example row, Answer answer, int repetition, VerdictCache cache, Spending spending) {
          String criteria = row.criteria().evaluationCriteria().orElseThrow();
          asked.add(criteria);
          if (criteria.equals("breaks")) {
            throw CallFailedException.ofRow("bad_verdict", "No verdict.");
          }
          return new Grade.Scored(
              Double.parseDouble(criteria.substring(criteria.lastIndexOf(' ') + 1)), criteria);
        }
      };

  private Result score(String metadata, Journal journal) {
    Example row =
        new Example(
            "a",
            Json.object().put("input", "Q"),
            Json.object(),
            (ObjectNode) Yaml.parse("row", metadata),
            List.of());
    ScoringContext context =
        new ScoringContext(new StopOnOutage(), VerdictCache.NONE, Spending.unlimited(), journal);
    return new Scorer(
            Optional.empty(), judge, new Graders(new MiniLm(), List.of()), DefaultGrader.DEFAULT)
        .judge(row, Answer.of("A"), context);
  }

  @Test
  void eachHasItsOwnThresholdAndItsOwnEntryInTheJournal(@TempDir Path folder) throws IOException {
    String row =
        "{evaluation_criteria: right 1, checks: [{type: llm_judge, value: brief 0.6}, {type:"
            + " llm_judge, value: polite 0.8, min_score: 0.9}]}";
    for (int session = 0; session < 2; session++) {
      try (JournalFile journal =
          new JournalFile(folder.resolve("journal"), "target", judge.identity())) {
        Result result = score(row, journal);
        assertThat(result.outcome()).isEqualTo(Outcome.FAILED);
        assertThat(result.checks())
            .containsExactly(
                new CheckResult("llm_judge", true, "brief 0.6"),
                new CheckResult("llm_judge", false, "polite 0.8"));
      }
    }
    assertThat(asked).containsExactly("right 1", "brief 0.6", "polite 0.8");
  }

  @Test
  void checkThatBreaksDownIsAnErrorUnlessAnotherFails() {
    String broken = "{type: llm_judge, value: breaks, not: true}";
    assertThat(score("{checks: [" + broken + "]}", Journal.NONE))
        .extracting(Result::outcome, Result::cause)
        .containsExactly(Outcome.ERRORED, "bad_verdict");
    assertThat(
            score("{checks: [" + broken + ", {type: contains, value: B}]}", Journal.NONE).outcome())
        .isEqualTo(Outcome.FAILED);
  }
}
