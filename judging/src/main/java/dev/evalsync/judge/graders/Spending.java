package dev.evalsync.judge.graders;

import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.judge.models.ChatModel;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.RunReport;
import java.math.BigDecimal;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What one run has spent on the judge. Calls that are under way can take it past its token limit.
 */
public final class Spending {
  private final Budget budget;
  private final Meter meter;
  private final @Nullable Spending parent;
  private long reserved;
  private long calls;
  private long tokens;
  private long cached;
  private long callsElsewhere;
  private long tokensElsewhere;
  private @Nullable BigDecimal cost;

  /** Records each call that a model answered. */
  public interface Meter {
    Meter NONE = call -> {};

    void record(ChatModel.Call call);
  }

  public Spending(Budget budget, Meter meter) {
    this(budget, meter, null);
  }

  private Spending(Budget budget, Meter meter, @Nullable Spending parent) {
    this.budget = budget;
    this.meter = meter;
    this.parent = parent;
  }

  /** Returns a counter for one row's calls, which charges them to this budget too. */
  public Spending forRow() {
    return new Spending(Budget.UNLIMITED, Meter.NONE, this);
  }

  public static Spending unlimited() {
    return new Spending(Budget.UNLIMITED, Meter.NONE);
  }

  /** Sets what other processes have spent of the same budget. */
  public synchronized void spentElsewhere(long allCalls, long allTokens) {
    callsElsewhere = allCalls;
    tokensElsewhere = allTokens;
  }

  ChatModel.Call pay(Supplier<ChatModel.Call> call) {
    reserve();
    ChatModel.Call reply;
    try {
      reply = parent == null ? call.get() : parent.pay(call);
    } catch (RuntimeException e) {
      release();
      throw e;
    }
    settle(reply);
    meter.record(reply);
    return reply;
  }

  private synchronized void reserve() {
    boolean noCallLeft = reserved + callsElsewhere >= budget.maxCalls();
    if (noCallLeft || tokens + tokensElsewhere >= budget.maxTokens()) {
      String limit =
          noCallLeft
              ? Texts.count(budget.maxCalls(), "call")
              : Texts.count(budget.maxTokens(), "token");
      String message = "The run has spent its budget of " + limit + " on the judge.";
      throw new CallFailedException(CallFailedException.Blame.BUDGET, "budget", message);
    }
    reserved++;
  }

  /** A call that got no reply cost nothing, so waiting out an outage uses no budget. */
  private synchronized void release() {
    reserved--;
  }

  private synchronized void settle(ChatModel.Call call) {
    calls++;
    tokens += call.completion().tokens().total();
    call.cost().ifPresent(amount -> cost = cost == null ? amount : cost.add(amount));
  }

  synchronized void cacheHit() {
    cached++;
  }

  public synchronized RunReport.Usage usage() {
    return new RunReport.Usage(calls, tokens, cached, cost);
  }
}
