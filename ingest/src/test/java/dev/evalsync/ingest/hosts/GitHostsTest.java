package dev.evalsync.ingest.hosts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.http.Network;
import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.ingest.reply.DashboardLinks;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.events.RunEvent;
import dev.evalsync.schemas.events.StatusEvent;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.Verdict;
import dev.evalsync.testkit.LocalServer.Response;
import dev.evalsync.testkit.git.FakeHost;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(names = {"GITHUB", "GITLAB", "GITEA"})
class GitHostsTest {
  private static final Instant NOW = Instant.parse("2026-01-02T00:00:00Z");
  private static final String COMMIT = "a".repeat(40);

  private final FakeHost fake = new FakeHost();
  private final List<StatusEvent> shown = new ArrayList<>();
  private Optional<StatusEvent.StatusPosted> postedBefore = Optional.empty();
  private final boolean github;
  private final GitHost host;
  private final CommitStatuses statuses;
  private final UnreadableCommits unreadable;

  GitHostsTest(HostSettings.Kind kind) {
    Clock clock = Clock.fixed(NOW, ZoneOffset.UTC);
    github = kind != HostSettings.Kind.GITLAB;
    host =
        GitHost.of(
            new HostSettings(
                kind,
                URI.create(fake.url()),
                "acme/evals",
                new Secret("TOKEN", FakeHost.TOKEN),
                Network.DIRECT));
    Alert alert =
        new Alert(
            event -> CompletableFuture.completedFuture(shown.add(event)),
            clock,
            "d",
            "commit-status");
    CommitStatuses.Watched watched = new CommitStatuses.Watched(host, "main", alert);
    DashboardLinks links = new DashboardLinks(() -> URI.create("https://evals.example.com"));
    statuses =
        new CommitStatuses(
            Map.of("d", watched),
            new CommitStatuses.Progress(dataset -> postedBefore, posted -> {}),
            links,
            clock);
    unreadable = new UnreadableCommits("d", watched, links, Runnable::run);
  }

  @AfterEach
  void stop() {
    fake.close();
  }

  private static RunEvent.RunStarted started(String dataset, Source source, Instant at) {
    return new RunEvent.RunStarted(
        dataset,
        new Run("r1", dataset, Run.Scope.REVISION, new Origin(source, COMMIT, "Ada", at), 1, 2));
  }

  private static RunEvent.RunStarted started() {
    return started("d", Source.GIT, NOW);
  }

  private JsonNode finish(Verdict.Check check) {
    statuses.handle(
        new RunEvent.RunFinished(
            "d",
            started().run(),
            NOW,
            Counts.NONE,
            new Verdict(new Counts(90, 4, 3, 1), List.of(check)),
            null));
    return fake.statuses().get(fake.statuses().size() - 1);
  }

  @Test
  void commitIsPendingThenHasTheVerdictOverAllRows() {
    statuses.handle(started());
    statuses.handle(started());
    assertThat(fake.statuses())
        .isNotEmpty()
        .allMatch(status -> status.get("state").asText().equals("pending"));
    JsonNode failed = finish(new Verdict.Check("skip_rate", false, "Too many. ".repeat(40)));
    assertThat(failed.get("state").asText()).isEqualTo(github ? "failure" : "failed");
    assertThat(failed.get("sha").asText()).isEqualTo(COMMIT);
    assertThat(failed.get("target_url").asText()).isEqualTo("https://evals.example.com/runs/r1");
    assertThat(failed.get("description").asText())
        .startsWith(
            "Gate failed: 94 scored (90 passed, 4 failed), 3 skipped, 1 errored. Too many.");
    assertThat(shown).containsExactly(new StatusEvent.ProblemCleared("d", "commit-status"));
  }

  @Test
  void passingStatusSaysWhatWasNotCompared() {
    JsonNode passed =
        finish(new Verdict.Check(Verdict.NOT_COMPARED, true, "There is no baseline."));
    assertThat(passed.get("description").asText()).endsWith("1 errored. There is no baseline.");
  }

  @Test
  void unreadableCommitFailsOnceTheHostTakesIt() {
    fake.first(new Response(409, "{}"));
    for (int look = 0; look < 3; look++) {
      unreadable.commitUnreadable(COMMIT, "🧪.jsonl:7: Broken.\nMore.");
    }

    assertThat(fake.statuses()).hasSize(1);
    JsonNode status = fake.statuses().get(0);
    assertThat(status.get("state").asText()).isEqualTo(github ? "failure" : "failed");
    assertThat(status.get("description").asText())
        .isEqualTo(
            "The dataset can't be read: " + (github ? "?" : "🧪") + ".jsonl:7: Broken. More.");
    assertThat(status.get("target_url").asText()).isEqualTo("https://evals.example.com/datasets/d");
  }

  @Test
  void oldRunsAndThoseOfOtherOriginsAreIgnored() {
    statuses.handle(started("d", Source.GIT, NOW.minus(Duration.ofDays(2))));
    statuses.handle(started("d", Source.SLACK, NOW));
    statuses.handle(started("other", Source.GIT, NOW));
    assertThat(fake.statuses()).isEmpty();
  }

  @Test
  void limitIsWaitedOutAndARefusalIsNot() {
    fake.first(new Response(429, "{}", Map.of("Retry-After", "0")), new Response(409, "{}"));
    assertThatThrownBy(() -> statuses.handle(started())).isInstanceOf(CannotFinishException.class);
    fake.first(new Response(403, "{\"message\":\"No rights for " + FakeHost.TOKEN + "\"}"));
    statuses.handle(started());
    assertThat(shown).last().asString().contains("No rights for $TOKEN", "may write to acme/evals");
    statuses.handle(started());
    assertThat(shown).last().isInstanceOf(StatusEvent.ProblemCleared.class);
    assertThat(fake.statuses()).hasSize(1);
  }

  @Test
  void tokenThatNoHeaderCanHoldIsNotQuoted() {
    Secret pasted = new Secret("TOKEN", "first-half\nsecond-half");
    HostSettings settings =
        new HostSettings(
            github ? HostSettings.Kind.GITHUB : HostSettings.Kind.GITLAB,
            URI.create(fake.url()),
            "acme/evals",
            pasted,
            Network.DIRECT);
    assertThatThrownBy(() -> GitHost.of(settings))
        .hasMessageContaining("$TOKEN")
        .hasMessageNotContaining("half");
  }

  private void propose(String commit, String text) {
    host.propose(new GitHost.Request("evalsync/d", commit, "main", "Title", text));
  }

  @Test
  void oneRequestIsKeptUpToDateAndAClosedOneWaitsForNews() {
    propose(COMMIT, "one");
    // As when another process opens it between the search and the attempt.
    fake.first(new Response(200, "[]"));
    propose(COMMIT, "one");
    propose(COMMIT, "two");
    assertThat(fake.proposals()).hasSize(1);
    ObjectNode request = fake.proposals().get(0);
    assertThat(request.get(github ? "body" : "description").asText()).isEqualTo("two");
    assertThat(request.at(github ? "/head/ref" : "/source_branch").asText())
        .isEqualTo("evalsync/d");
    assertThat(request.at(github ? "/base/ref" : "/target_branch").asText()).isEqualTo("main");

    request.put("state", "closed");
    (github ? request.withObject("/head") : request).put("sha", COMMIT);
    propose(COMMIT, "two");
    assertThat(fake.proposals()).hasSize(1);
    propose("b".repeat(40), "three");
    assertThat(fake.proposals()).hasSize(2);
  }

  @Test
  void oneCommentIsKeptAndNobodyElsesIsTouched() {
    PullRequests requests = host.requests().orElseThrow();
    int number = fake.open("acme/evals", "topic");
    String pasted = "<!-- evalsync:d -->\nMine.";
    IntStream.range(0, 120).forEach(n -> fake.comment(number, "ada", pasted));
    requests.keepComment(number, "d", "one");
    requests.keepComment(number, "other", "its own");
    fake.comment(number, "evalsync-bot", "<!-- evalsync:d -->\nFrom a second process.");
    requests.keepComment(number, "d", "two");
    assertThat(fake.comments(number))
        .hasSize(122)
        .startsWith(pasted)
        .endsWith("<!-- evalsync:d -->\ntwo", "<!-- evalsync:other -->\nits own");
  }

  @Test
  void openRequestsAreListedOverAllPagesWithoutForks() {
    IntStream.range(0, 110)
        .forEach(n -> fake.open(n % 2 == 0 ? "acme/evals" : "fork/evals", "b" + n));
    assertThat(host.requests().orElseThrow().open())
        .hasSize(55)
        .contains(new PullRequests.OpenRequest(109, "b108"));
  }

  @Test
  void whatWasPostedBeforeARestoreIsNotPostedAgain() {
    postedBefore = Optional.of(new StatusEvent.StatusPosted("d", "r2", NOW.plusSeconds(1)));
    Verdict verdict = new Verdict(Counts.NONE, List.of());
    statuses.handle(started());
    statuses.handle(
        new RunEvent.RunFinished("d", started().run(), NOW, Counts.NONE, verdict, null));
    assertThat(fake.statuses()).isEmpty();
    statuses.handle(
        new RunEvent.RunFinished(
            "d", started().run(), NOW.plusSeconds(2), Counts.NONE, verdict, null));
    assertThat(fake.statuses()).hasSize(1);
  }

  @Test
  void commentWhoseReplyWasLostIsNotMadeTwice() {
    fake.comment(1, "evalsync-bot", "<!-- evalsync:d -->\ntext");
    fake.first(new Response(200, "[]"), new Response(502, ""));
    host.requests().orElseThrow().keepComment(1, "d", "text");
    assertThat(fake.comments(1)).hasSize(1);
  }
}
