package dev.evalsync.app.runs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.judge.graders.Grade;
import dev.evalsync.judge.graders.Grader;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SkipCause;
import dev.evalsync.testkit.LocalServer;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GraderChoiceTest {
  @TempDir Path folder;

  /** A team's own grader. */
  public static final class Brevity implements Grader {
    @Override
    public String name() {
      return "brevity";
    }

    @Override
    public Optional<SkipCause> wouldSkip(Example row) {
      return Optional.empty();
    }

    @Override
    public Grade grade(Example row, Answer answer) {
      return new Grade.Scored(1 - Integer.parseInt(answer.text()) / 10.0, "Shorter is better.");
    }
  }

  private static List<String> outcomes(Cli run) {
    return run.json()
        .get("examples")
        .valueStream()
        .map(row -> row.at("/results/0"))
        .map(result -> result.get("cause").asText(result.get("outcome").asText()))
        .toList();
  }

  @Test
  void rowsChoiceWinsOverTheDatasets() {
    Cli run =
        new Project(folder)
            .config("grader: exact_match")
            .write(
                "rows.jsonl",
                "{'id':'r0','input':'q','expected':'Paris'}",
                "{'id':'r1','input':'q','expected':'Paris','grader':'contains'}",
                "{'id':'r2','input':'q','expected':'paris','grader':'llm_judge'}",
                "{'id':'r3','input':'q'}",
                "{'id':'r4','input':'q','expected':'Paris','grader':'nonesuch'}",
                "{'id':'r5','input':'q','expected':'Paris','min_score':80}",
                "{'id':'r6','input':'q','expected':'Paris'}")
            .answers(6, i -> "In Paris.")
            .run();

    assertThat(outcomes(run))
        .containsExactly(
            "failed",
            "passed",
            "passed",
            "no_reference",
            "unknown_grader",
            "bad_min_score",
            "no_answer");
  }

  @Test
  void teamsGraderIsLoadedAndItsFaultsCostOneResult() {
    Cli run =
        new Project(folder)
            .config("{plugins: [plugin], grader: brevity, min_score: 0.7}")
            .write("plugin/META-INF/services/" + Grader.class.getName(), Brevity.class.getName())
            .write(
                "rows.jsonl",
                Project.lines(
                    5,
                    i -> "{'id':'r" + i + "','input':'q'" + (i == 2 ? ",'min_score':'0.6'}" : "}")))
            .answers(5, List.of("2", "4", "4", "20", "no number")::get)
            .run();

    assertThat(outcomes(run))
        .containsExactly("passed", "failed", "passed", "out_of_range", "grader_failed");
  }

  @Test
  void similarityFromServerMatchesVectorsByIndex() {
    String vectors =
        "{'data':[{'index':2,'embedding':[0,1]},{'index':1,'embedding':[4,3]},{'index':0,'embedding':[1,0]}]}";
    try (LocalServer server = new LocalServer(request -> Project.reply(200, vectors))) {
      JsonNode result =
          new Project(folder)
              .config(Project.model("embeddings", "openai", server, ""))
              .write(
                  "rows.jsonl",
                  "{'id':'r0','input':'q','expected':['a','b'],'grader':'semantic_similarity'}")
              .answers(1, i -> "c")
              .result();

      assertThat(result.get("score").asDouble()).isEqualTo(0.8);
      assertThat(server.requests().get(0).uri()).hasToString("/v1/embeddings");
    }
  }
}
