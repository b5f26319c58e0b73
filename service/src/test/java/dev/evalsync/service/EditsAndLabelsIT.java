package dev.evalsync.service;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.judge.calibration.LabelledAnswer;
import dev.evalsync.judge.targets.Reply;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.service.http.AccessControl;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Edits, labels and chosen runs through the API, behind both tokens and a sign-in proxy. */
class EditsAndLabelsIT {
  private static final String[] WRITER = {"Authorization", "Bearer full"};
  private static final String[] READER = {"Authorization", "Bearer read"};
  private static final String FILE =
      "id,question,notes,tags,split\n"
          + IntStream.range(0, 30)
              .mapToObj(
                  n ->
                      "r%s,Count?,Should say %s,%s,%s\n"
                          .formatted(n, 100 + n, n < 5 ? "few" : "", n < 3 ? "dev" : "test"))
              .collect(Collectors.joining());
  private static Path folder;
  private static GitRepo repo;
  private static TestService service;
  private static Api api;

  @BeforeAll
  static void start(@TempDir Path temporary) {
    folder = temporary;
    repo = new GitRepo(folder);
    repo.write("rows.jsonl", "{\"id\":\"a\",\"input\":\"q\",\"notes\":\"Should say 1\"}\n").push();
    TestFiles.write(folder.resolve("rows.csv"), FILE);
    // Rows r25 and later have wrong answers, and r29 has none.
    TestFiles.write(
        folder.resolve("answers.jsonl"),
        IntStream.range(0, 29)
            .mapToObj(
                n ->
                    "{\"id\":\"r%s\",\"answer\":\"It is %s\"}\n".formatted(n, n < 25 ? 100 + n : 7))
            .collect(Collectors.joining()));
    service =
        TestService.start(
            folder,
            """
            auth: {user_header: X-Forwarded-User}
            target: {type: recorded, file: answers.jsonl}
            repetitions: 1
            calibration: {every: 500ms}
            datasets:
              - {name: files, files: rows.csv}
              - {name: proposing, git: {url: remote.git, poll: 200ms, write_back: true}}
              - {name: locked, git: {url: remote.git}}
              - {name: own}
            """,
            Map.of("EVALSYNC_TOKEN", "full", "EVALSYNC_READ_TOKEN", "read"));
    api =
        new Api(service::address) {
          @Override
          public Reply send(String method, String path, String body, String... headers) {
            return super.send(
                method,
                path,
                body,
                Stream.concat(Stream.of(WRITER), Stream.of(headers)).toArray(String[]::new));
          }
        };
    List.of("files", "proposing", "locked").forEach(dataset -> api.awaitRuns(dataset, 1));
  }

  @AfterAll
  static void stop() {
    service.close();
  }

  private static Api.Reply patch(String dataset, String id, String body, String... headers) {
    return api.send("PATCH", Api.rowPath(dataset, id), body.replace('\'', '"'), headers);
  }

  private static String tag(String dataset, String id) {
    return api.row(dataset, id).headers().firstValue("ETag").orElseThrow();
  }

  @Test
  void ofManyEditsOfOneVersionExactlyOneIsSaved() {
    api.post(
        "/api/v1/datasets/own/examples",
        "{\"id\":\"a/b\",\"input\":\"q\",\"notes\":\"first\"}",
        "X-Evalsync-Author",
        "other");
    api.awaitRows("own", 1);
    assertThat(api.get(Api.rowPath("own", "a/b") + "/history").body())
        .as("only the proxy names an author")
        .doesNotContain("other");
    assertThat(
            List.of(api.get("/datasets/own").body(), api.get("/datasets/own/row?id=a%2Fb").body()))
        .as("no source could be synced")
        .noneMatch(page -> page.contains("evalsync sync"));
    String seen = tag("own", "a/b");

    List<CompletableFuture<Api.Reply>> edits =
        IntStream.range(0, 4)
            .mapToObj(
                n ->
                    CompletableFuture.supplyAsync(
                        () ->
                            patch(
                                "own",
                                "a/b",
                                "{'notes':'by " + n + "'}",
                                "If-Match",
                                seen,
                                "X-Forwarded-User",
                                "user" + n,
                                "X-Evalsync-Author",
                                "other"),
                        task -> new Thread(task).start()))
            .toList();

    List<Integer> statuses = edits.stream().map(edit -> edit.join().status()).toList();
    assertThat(statuses).containsExactlyInAnyOrder(202, 412, 412, 412);
    JsonNode last = api.get(Api.rowPath("own", "a/b") + "/history").json().at("/revisions/1");
    assertThat(last.at("/example/metadata/expected_behavior").asText())
        .isEqualTo("by " + statuses.indexOf(202));
    assertThat(last.at("/origin/author").asText()).isEqualTo("user" + statuses.indexOf(202));
  }

  @Test
  void editGoesToTheRowsOwnerOrSaysWhereToMakeIt() {
    assertThat(patch("files", "r9", "{'tags':['new']}").body()).contains("\"file\"");
    assertThat(TestFiles.read(folder.resolve("rows.csv")))
        .isEqualTo(FILE.replace("109,,", "109,new,"));

    Api.Reply locked = patch("locked", "a", "{'notes':'x'}");
    assertThat(locked.status()).isEqualTo(409);
    assertThat(locked.body()).contains("rows.jsonl, line 1", "write_back");
    assertThat(
            api.post(
                    "/api/v1/datasets/locked/examples",
                    "[{\"id\":\"a\",\"input\":\"x\"},{\"id\":\"b\",\"input\":\"y\"}]")
                .json()
                .get("refused")
                .findValuesAsText("id"))
        .containsExactly("a");
  }

  @Test
  void proposalsBuildOnEachOtherAndOneThatIsUndoneLeavesTheBranch() {
    String seen = tag("proposing", "a");
    assertThat(patch("proposing", "a", "{'notes':'Should say 2'}").body()).contains("\"proposal\"");
    assertThat(patch("proposing", "a", "{'notes':'Should say 3'}", "If-Match", seen).status())
        .isEqualTo(412);
    assertThat(
            patch("proposing", "a", "{'expected':'two'}", "If-Match", tag("proposing", "a"))
                .status())
        .isEqualTo(202);
    Api.eventually(() -> assertThat(proposed()).contains("Should say 2", "two"));

    patch("proposing", "a", "{'notes':'Should say 1','expected':''}");
    Api.eventually(
        () ->
            assertThat(proposed()).contains("Should say 1").doesNotContain("Should say 2", "two"));
    assertThat(tag("proposing", "a")).isEqualTo(seen);
  }

  private static String proposed() {
    return repo.git("-C", repo.remote().toString(), "log", "-p", "--all", "--not", "main");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          PATCH | examples/r1   | {'note':'x'}      | 400 | \\"note\\" is unknown
          PATCH | examples/r1   | {}                | 400 | changes nothing
          PATCH | examples/r1   | {'tags':'x'}      | 400 | must be a list
          PATCH | examples/r1   | {'settle':'yes'}  | 400 | take-note or pin
          PATCH | examples/r1   | {'settle':'pin'}  | 409 | nothing to settle
          PATCH | examples/none | {'notes':'x'}     | 404 | no row
          POST  | runs          | {'ids':[]}        | 400 | selects no row
          POST  | runs          | {'ids':['r1','x']}| 400 | no row \\"x
          POST  | runs          | [1]               | 400 | JSON object
          """)
  void badRequestIsRefusedWithItsCause(
      String method, String path, String body, int status, String cause) {
    Api.Reply reply = api.send(method, "/api/v1/datasets/files/" + path, body.replace('\'', '"'));
    assertThat(reply.status()).isEqualTo(status);
    assertThat(reply.body()).contains(cause);
  }

  @Test
  void runAndFiguresFollowATagOrASplit() {
    JsonNode run =
        api.awaitRun(
            api.post("/api/v1/datasets/files/runs", "{\"tags\":[\"few\"],\"name\":\"A few\"}")
                .json()
                .get("run")
                .asText());

    assertThat(run.get("name").asText()).isEqualTo("A few");
    assertThat(run.get("examples").findValuesAsText("id"))
        .containsExactlyInAnyOrder("r0", "r1", "r2", "r3", "r4");
    assertThat(
            api.get("/api/v1/datasets/files?tag=few&split=test")
                .json()
                .at("/results/passed")
                .asInt())
        .isEqualTo(2);
    assertThat(
            api.get("/runs/" + run.get("run").asText() + "/download?format=csv")
                .body()
                .strip()
                .lines())
        .hasSize(6);
  }

  @Test
  void onlyDrawnLabelsCorrectThePassRateAndAllOutliveTheReadModel() {
    JsonNode before = api.run("files");
    String run = "/api/v1/runs/" + before.get("run").asText();
    assertThat(api.get(run.replace("/api/v1", "") + "?rows=all").body())
        .containsSubsequence("4 of 30 rows failed, 1 ", ">r25<", ">r29<", ">r0<");

    assertThat(api.get(run + "/review", "X-Forwarded-User", "Kim").json())
        .isEqualTo(api.get(run + "/review", "X-Forwarded-User", "Kim").json());

    String kims = api.get(run + "/review", "X-Forwarded-User", "Kim").json().get("id").asText();
    assertThat(label(run, kims, false, "Hand").json().get("drawn").asBoolean()).isFalse();
    assertThat(
            Stream.generate(() -> service.get(run + "/review", READER).json().get("id"))
                .limit(10)
                .distinct())
        .as("a reader holds no result")
        .hasSizeGreaterThan(1);
    int labelled = 0;
    for (Api.Reply next; (next = api.get(run + "/review")).status() == 200; labelled++) {
      assertThat(next.json().fieldNames())
          .toIterable()
          .contains("inputs", "answer")
          .doesNotContain("outcome", "score", "reason");
      assertThat(api.get(run).json().at("/review/pass_rate").isNull()).isEqualTo(labelled < 20);
      label(run, next.json().get("id").asText(), true, "Kim");
    }

    assertThat(labelled).isEqualTo(29);
    JsonNode after = api.get(run).json();
    assertThat(after.at("/review/pass_rate").asDouble()).isCloseTo(29.0 / 30, within(1e-9));
    assertThat(after.at("/review/agreement").asDouble()).isCloseTo(25.0 / 29, within(1e-9));
    assertThat(List.of(after.get("results"), after.get("verdict")))
        .containsExactly(before.get("results"), before.get("verdict"));
    Api.eventually(
        () -> assertThat(api.dataset("files").at("/judge_agreement/rows").asInt()).isEqualTo(29));

    String lines = api.get("/api/v1/datasets/files/labels").body();
    List<Example> rows =
        new DatasetReader(Fields.NONE)
            .read(List.of(DatasetFile.of("labels.jsonl", lines.getBytes(UTF_8))))
            .examples();
    assertThat(rows).hasSize(30);
    assertThat(LabelledAnswer.all(rows))
        .hasSize(29)
        .allMatch(
            one ->
                one.answer().text().startsWith("It is")
                    && one.row().criteria().hasProse()
                    && !one.row().hasReference());

    service.close();
    assertThat(service.dataDir().toFile().renameTo(folder.resolve("lost").toFile())).isTrue();
    service.restart();
    assertThat(api.get("/api/v1/datasets/files/labels").body()).isEqualTo(lines);
    assertThat(api.get(run).json().get("review")).isEqualTo(after.get("review"));
    assertThat(api.metric("evalsync_labels", "files")).isEqualTo(30);
  }

  private static Api.Reply label(String run, String id, boolean label, String person) {
    Api.Reply reply =
        api.post(
            run + "/labels",
            "{\"id\":\"%s\",\"repetition\":0,\"label\":%s}".formatted(id, label),
            "X-Forwarded-User",
            person);
    assertThat(reply.status()).as(reply.body()).isEqualTo(202);
    return reply;
  }

  @Test
  void neitherTheReadTokenNorAnotherSiteCanWrite() {
    assertThat(service.get("/datasets/files/row?id=r1", READER).body())
        .contains("Read only", "Should say 101")
        .doesNotContain("method=\"post\"");
    Api.Reply signedIn =
        service.post("/sign-in", "token=read", "Content-Type", "application/x-www-form-urlencoded");
    String[] cookie = {
      "Cookie", signedIn.headers().firstValue("Set-Cookie").orElseThrow().split(";", -1)[0]
    };
    assertThat(service.get("/api/v1/datasets", cookie).status()).isEqualTo(200);

    for (String write :
        List.of(
            "PATCH /api/v1/datasets/files/examples/r1",
            "DELETE /api/v1/datasets/files/examples/r1",
            "POST /api/v1/runs/x/labels",
            "POST /datasets/files/edit?id=r1",
            "POST /datasets/files/try?id=r1",
            "POST /runs/x/review")) {
      String[] parts = write.split(" ", -1);
      assertThat(
              List.of(
                  service.send(parts[0], parts[1], "", READER),
                  service.send(parts[0], parts[1], "", cookie),
                  api.send(parts[0], parts[1], "", "Origin", "https://example.com"),
                  api.send(parts[0], parts[1], "", "Sec-Fetch-Site", "same-site"),
                  api.send(parts[0], parts[1], "", "Referer", "https://example.com/page")))
          .as(write)
          .extracting(Api.Reply::status)
          .containsOnly(403);
    }
    assertThatThrownBy(
            () ->
                AccessControl.of(
                    name -> new Secret(name, name.contains("READ") ? "r" : null),
                    Optional.empty(),
                    Clock.systemUTC()))
        .hasMessageContaining("Set EVALSYNC_TOKEN too");
  }
}
