package dev.evalsync.judge.scoring;

import static dev.evalsync.judge.TestRun.attempts;
import static dev.evalsync.judge.TestRun.reply;
import static dev.evalsync.judge.TestRun.rows;
import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.http.Network;
import dev.evalsync.judge.TestRun;
import dev.evalsync.judge.embeddings.MiniLm;
import dev.evalsync.judge.graders.Grade;
import dev.evalsync.judge.graders.Grader;
import dev.evalsync.judge.graders.Graders;
import dev.evalsync.judge.models.EmbeddingModel;
import dev.evalsync.judge.models.Endpoints;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.judge.targets.Reply;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SkipCause;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GraderChoiceTest {
  @TempDir Path folder;

  /** A team's own grader. */
  public static class Brevity implements Grader {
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

  /** Has the name that release 1.1 gave to a built-in grader. */
  public static final class Checks extends Brevity {
    @Override
    public String name() {
      return "checks";
    }
  }

  /** The target answers r0 with the first of these, and so on. */
  private static TestRun answering(List<String> answers) {
    return TestRun.of(
        asking ->
            answers.stream()
                .skip(Long.parseLong(asking.id().substring(1)))
                .findFirst()
                .map(Reply::of));
  }

  @Test
  void rowsChoiceWinsOverTheDatasets() {
    TestRun run = answering(Collections.nCopies(6, "In Paris."));
    run.grader = new DefaultGrader("exact_match", OptionalDouble.empty());
    List<Example> rows =
        rows(
            "{'id':'r0','input':'q','expected':'Paris'}",
            "{'id':'r1','input':'q','expected':'Paris','grader':'contains'}",
            "{'id':'r2','input':'q','expected':'paris','grader':'llm_judge'}",
            "{'id':'r3','input':'q'}",
            "{'id':'r4','input':'q','expected':'Paris','grader':'nonesuch'}",
            "{'id':'r5','input':'q','expected':'Paris','min_score':80}",
            "{'id':'r6','input':'q','expected':'Paris'}");

    assertThat(run.outcomes(rows))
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
    TestFiles.write(
        folder.resolve("META-INF/services/" + Grader.class.getName()), Brevity.class.getName());
    TestRun run = answering(List.of("2", "4", "4", "20", "no number"));
    run.graders = new Graders(new MiniLm(), List.of(folder));
    run.grader = new DefaultGrader("brevity", OptionalDouble.of(0.7));
    List<Example> rows =
        rows(
            IntStream.range(0, 5)
                .mapToObj(
                    i -> "{'id':'r" + i + "','input':'q'" + (i == 2 ? ",'min_score':'0.6'}" : "}"))
                .toArray(String[]::new));

    assertThat(run.outcomes(rows))
        .containsExactly("passed", "failed", "passed", "out_of_range", "grader_failed");
  }

  @Test
  void teamsGraderKeepsTheNameChecks() {
    TestFiles.write(
        folder.resolve("META-INF/services/" + Grader.class.getName()), Checks.class.getName());
    TestRun run = answering(List.of("2", "8"));
    run.graders = new Graders(new MiniLm(), List.of(folder));
    run.grader = new DefaultGrader("checks", OptionalDouble.of(0.7));

    assertThat(run.outcomes(rows("{'id':'r0','input':'q'}", "{'id':'r1','input':'q'}")))
        .containsExactly("passed", "failed");
  }

  @Test
  void similarityFromServerMatchesVectorsByIndex() {
    String vectors =
        "{'data':[{'index':2,'embedding':[0,1]},{'index':1,'embedding':[4,3]},{'index':0,'embedding':[1,0]}]}";
    try (LocalServer server = new LocalServer(request -> reply(200, vectors))) {
      TestRun run = answering(List.of("c"));
      run.graders =
          new Graders(
              new EmbeddingModel(
                  new Endpoints(Network.DIRECT), TestRun.model("openai", server, attempts(1))),
              List.of());
      Result result =
          run.score(
                  rows(
                      "{'id':'r0','input':'q','expected':['a','b'],'grader':'semantic_similarity'}"))
              .get(0);

      assertThat(result.score()).isEqualTo(0.8);
      assertThat(server.requests().get(0).uri()).hasToString("/v1/embeddings");
    }
  }
}
