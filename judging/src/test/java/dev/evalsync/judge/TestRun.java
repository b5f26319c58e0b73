package dev.evalsync.judge;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.http.Network;
import dev.evalsync.http.ServerAddress;
import dev.evalsync.judge.embeddings.MiniLm;
import dev.evalsync.judge.graders.Graders;
import dev.evalsync.judge.graders.Judge;
import dev.evalsync.judge.graders.JudgePrompt;
import dev.evalsync.judge.graders.LlmJudge;
import dev.evalsync.judge.graders.LocalJudge;
import dev.evalsync.judge.graders.Spending;
import dev.evalsync.judge.graders.VerdictCache;
import dev.evalsync.judge.models.CallPolicy;
import dev.evalsync.judge.models.ChatModel;
import dev.evalsync.judge.models.Endpoint;
import dev.evalsync.judge.models.Endpoints;
import dev.evalsync.judge.models.ExtraHeaders;
import dev.evalsync.judge.models.ModelSettings;
import dev.evalsync.judge.models.Provider;
import dev.evalsync.judge.scoring.CallPool;
import dev.evalsync.judge.scoring.DefaultGrader;
import dev.evalsync.judge.scoring.Journal;
import dev.evalsync.judge.scoring.Scorer;
import dev.evalsync.judge.scoring.ScoringContext;
import dev.evalsync.judge.scoring.StopOnOutage;
import dev.evalsync.judge.targets.HttpTarget;
import dev.evalsync.judge.targets.Reply;
import dev.evalsync.judge.targets.ReplyReader;
import dev.evalsync.judge.targets.Target;
import dev.evalsync.judge.targets.TargetCaller;
import dev.evalsync.judge.targets.Template;
import dev.evalsync.judge.targets.ValuePath;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.FailureModes;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Scores rows as {@code run} does, with no command line. JSON is written with single quotes. */
public final class TestRun {
  public static final String PASS = "{\"reason\":\"fine\",\"score\":1}";
  public static final Secret KEY = new Secret("KEY", "sk-hush");

  public Target target = request -> Optional.of(Reply.of("Lyon"));
  public Judge judge = new LocalJudge();
  public Graders graders = new Graders(new MiniLm(), List.of());
  public DefaultGrader grader = DefaultGrader.DEFAULT;
  public VerdictCache cache = VerdictCache.NONE;
  public Spending spending = Spending.unlimited();
  public int repetitions = 1;
  public int concurrency = 1;

  public static TestRun judgedBy(ModelSettings model) {
    return judgedBy(model, JudgePrompt.LATEST);
  }

  public static TestRun judgedBy(ModelSettings model, int promptVersion) {
    TestRun run = new TestRun();
    run.judge =
        new LlmJudge(
            chatModel(model), JudgePrompt.builtIn(promptVersion, FailureModes.BUILT_IN), 1_024);
    return run;
  }

  public static TestRun of(Target target) {
    TestRun run = new TestRun();
    run.target = target;
    return run;
  }

  /** The model {@code m} on this server. */
  public static ModelSettings model(String type, LocalServer server, CallPolicy policy) {
    return new ModelSettings(
        Provider.ofType(type).orElseThrow(),
        URI.create(server.url() + "/v1"),
        "m",
        Optional.of(KEY),
        ExtraHeaders.NONE,
        Json.object(),
        policy,
        Optional.empty());
  }

  public static CallPolicy attempts(int attempts) {
    return CallPolicy.of(Duration.ofMinutes(1), attempts, Optional.empty());
  }

  public static ChatModel chatModel(ModelSettings model) {
    return new ChatModel(new Endpoints(Network.DIRECT), "model", model);
  }

  /** A team's service as the target. */
  public static HttpTarget service(
      String url, CallPolicy policy, Template body, Optional<String> answerPath) {
    Endpoint endpoint =
        new Endpoints(Network.DIRECT)
            .open(
                "target",
                ServerAddress.of(URI.create(url)),
                Optional.empty(),
                policy,
                body::sample);
    return new HttpTarget(
        endpoint,
        body,
        new ReplyReader(
            answerPath.map(ValuePath::of), ValuePath.of("context"), ValuePath.of("tool_calls")));
  }

  public static LocalServer.Response reply(int status, String json) {
    return new LocalServer.Response(status, json.replace('\'', '"'));
  }

  public static List<Example> rows(String... lines) {
    return new DatasetReader(Fields.NONE)
        .readValues(
            "rows", Stream.of(lines).map(line -> Api.json(line.replace('\'', '"'))).toList())
        .examples();
  }

  /** Rows {@code r0} and on, whose input is {@code q0} and so on, and whose reference is Paris. */
  public static List<Example> rows(int count) {
    return rows(
        IntStream.range(0, count)
            .mapToObj(i -> "{'id':'r" + i + "','input':'q" + i + "','expected':'Paris'}")
            .toArray(String[]::new));
  }

  public Scorer scorer() {
    return new Scorer(Optional.of(new TargetCaller("test", target)), judge, graders, grader);
  }

  public List<Result> score(List<Example> rows) {
    ScoringContext context = new ScoringContext(new StopOnOutage(), cache, spending, Journal.NONE);
    Scorer scorer = scorer();
    try (CallPool calls = new CallPool(concurrency)) {
      List<RowResults> scored =
          calls.each(
              rows,
              (row, threads) -> scorer.score(row, repetitions, null, context, threads),
              row -> {});
      context.outages().finish();
      return scored.stream().flatMap(row -> row.results().stream()).toList();
    }
  }

  /** The cause of each result, or its outcome if it has none. */
  public List<String> outcomes(List<Example> rows) {
    return score(rows).stream()
        .map(result -> requireNonNullElse(result.cause(), result.outcome().label()))
        .toList();
  }

  /** The result of one row. */
  public Result result() {
    return score(rows(1)).get(0);
  }
}
