package dev.evalsync.app.hosted;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.testkit.hosted.StandIn;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ReadTest extends VendorTest {
  private List<String> exportedIds() {
    return succeed("export", research)
        .out()
        .lines()
        .map(line -> Api.json(line).get("id").asText())
        .toList();
  }

  @Test
  void readsEveryPageThroughARateLimit() {
    List<String> ids = service.addMany("research", 200);
    service.once(request -> service.page(request) == 2, StandIn::limited);

    assertThat(exportedIds()).isEqualTo(ids);
  }

  @Test
  void losesNoRowWhenPagesShift() {
    List<String> ids = service.addMany("research", 150);
    service.once(
        request -> service.page(request) == 2,
        () -> {
          service.delete(ids.get(149));
          return null;
        });
    assertThat(exportedIds()).containsAll(ids.subList(0, 149)).doesNotHaveDuplicates();

    service.once(
        request -> service.page(request) == 2,
        () -> {
          service.editNote(ids.get(0), "Moved to the first page");
          return null;
        });
    assertThat(exportedIds()).containsAll(ids.subList(0, 149)).doesNotHaveDuplicates();
  }

  @Test
  void aFailedPageGivesNoRows() {
    service.addMany("research", 101);
    service.interference =
        request -> service.page(request) == 2 ? StandIn.error(404, "Gone") : null;

    Cli export = run("export", research);

    assertThat(export.exit()).isEqualTo(3);
    assertThat(export.out()).isEmpty();
  }

  @Test
  void checkAndRunTakeAConfiguredNameAndNeverWrite() {
    String id = service.add("research", "Where?", "In Ontario", "{}");
    TestFiles.write(
        folder.resolve("answers.jsonl"), "{\"id\":\"" + id + "\",\"answer\":\"In Ontario\"}");
    try (LocalServer judge = LocalServer.passingJudge()) {
      TestFiles.write(
          folder.resolve("evalsync.yml"),
          judge.asJudge()
              + "datasets: [{name: mine, %s: {dataset: research, base_url: \"%s/\", write_back: true}}]"
                  .formatted(vendor, service.server.url()));

      Cli check = run("check", "mine", "--format", "json");
      assertThat(check.exit()).isEqualTo(1);
      assertThat(check.json().get("would_skip").asInt()).isEqualTo(1);
      JsonNode report =
          succeed("run", research, "--answers", "answers.jsonl", "--format", "json").json();
      assertThat(report.at("/results/passed").asInt()).isEqualTo(2);
      assertThat(report.get("dataset").asText()).isEqualTo("mine");
    }
    assertThat(service.writes()).isZero();
  }

  @Test
  void saysWhetherTheKeyTheRegionOrTheNameIsWrong() {
    service.addMany("research", 1);
    String variable = vendor.equals("langsmith") ? "LANGSMITH_API_KEY" : "LANGFUSE_SECRET_KEY";
    Map<String, String> variables = new HashMap<>(service.variables());

    variables.put(variable, "wrong-key");
    Cli key = Cli.run(folder, variables, "check", research);
    assertThat(key.exit()).isEqualTo(3);
    assertThat(key.err())
        .contains("refused the key", variable)
        .doesNotContain("wrong-key", "Basic cGst");

    variables.put(variable, "two\nlines");
    assertThat(Cli.run(folder, variables, "check", research).err())
        .contains(variable)
        .doesNotContain("lines");

    variables.remove(variable);
    Cli unset = Cli.run(folder, variables, "check", research);
    assertThat(unset.exit()).isEqualTo(2);
    assertThat(unset.err()).contains(variable + " is not set");

    Cli name = run("check", vendor + ":reserch");
    assertThat(name.exit()).isEqualTo(2);
    assertThat(name.err()).contains("no dataset \"reserch\"", "It has: research.");

    service.interference = request -> StandIn.error(403, "Forbidden");
    Cli region = run("check", research);
    assertThat(region.exit()).isEqualTo(3);
    assertThat(region.err()).contains("region");
  }

  @Test
  void namesTheRowThatCannotBeRead() {
    service.addMany("research", 2);
    String blank = service.add("research", " ", "A note", "{}");

    Cli check = run("check", research);

    assertThat(check.exit()).isEqualTo(2);
    assertThat(check.err()).contains(research + ", row " + blank, "no input");
  }
}
