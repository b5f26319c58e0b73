package dev.evalsync.judge.targets;

import dev.evalsync.http.HttpReply;
import dev.evalsync.http.Network;
import dev.evalsync.http.NoReplyException;
import dev.evalsync.http.ServerAddress;
import dev.evalsync.http.WebClient;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.runs.Deployed;
import java.time.Duration;
import java.util.function.Consumer;

/** Asks a deployed target which commit it runs, at its {@code revision_url}. */
public final class RevisionProbe {
  private static final WebClient.Limits LIMITS = WebClient.Limits.of(Duration.ofSeconds(10), 1);
  private static final Duration BETWEEN_LOOKS = Duration.ofSeconds(1);

  private final WebClient client;
  private final Duration timeout;

  public RevisionProbe(Network network, ServerAddress address, Duration timeout) {
    this.client = new WebClient(network, address, LIMITS);
    this.timeout = timeout;
  }

  /** How long a run waits for its commit. */
  public Duration timeout() {
    return timeout;
  }

  public Deployed look() {
    try {
      HttpReply reply = client.send("GET", "", null);
      return reply.succeeded()
          ? Deployed.in(reply.body(), "It answered: " + client.quote(reply.body()))
          : Deployed.unknown("It answered " + reply.status() + ".");
    } catch (NoReplyException e) {
      return Deployed.unknown(String.valueOf(e.getMessage()));
    }
  }

  /** Returns once the target reports the commit, or throws {@link CannotFinishException}. */
  public void await(String commit, Consumer<String> messages) throws InterruptedException {
    long deadline = System.nanoTime() + timeout.toNanos();
    Deployed seen = look();
    if (!seen.is(commit)) {
      messages.accept("Waiting for the target to report commit " + commit + ". " + seen.said());
    }
    for (; !seen.is(commit); seen = look()) {
      if (System.nanoTime() - deadline > 0) {
        throw new CannotFinishException(seen.never(commit));
      }
      Thread.sleep(BETWEEN_LOOKS.toMillis());
    }
  }
}
