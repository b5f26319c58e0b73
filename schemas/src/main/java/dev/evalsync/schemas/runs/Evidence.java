package dev.evalsync.schemas.runs;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.EmptyIfAbsent;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the target did on the way to one answer. None of it is graded as the answer.
 *
 * @param messages the chat that led to the answer, where the row's inputs are not all of it: a
 *     system prompt, a filled template, or the target's earlier replies
 * @param context the passages that it retrieved; absent if it does not say, and empty if it found
 *     none
 * @param cutOff whether the target was stopped before the answer's end
 * @param shortened the parts, the answer included, that were too long to keep whole
 * @param warnings what was guessed or left out in asking the target and reading its reply
 */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record Evidence(
    @EmptyIfAbsent List<ObjectNode> messages,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable List<String> context,
    @EmptyIfAbsent List<ObjectNode> toolCalls,
    @Nullable String thinking,
    @Nullable Long latencyMs,
    @Nullable Tokens usage,
    @Nullable BigDecimal cost,
    @Nullable String traceUrl,
    @Nullable Boolean cutOff,
    @EmptyIfAbsent List<String> shortened,
    @EmptyIfAbsent List<String> warnings) {
  public static final Evidence NONE = new Builder().build();

  public Evidence withoutWarnings() {
    return new Evidence(
        messages, context, toolCalls, thinking, latencyMs, usage, cost, traceUrl, cutOff, shortened,
        List.of());
  }

  public boolean wasCutOff() {
    return Boolean.TRUE.equals(cutOff);
  }

  /** A builder that starts with all of this. */
  public Builder toBuilder() {
    return new Builder().add(this);
  }

  /**
   * The evidence within a number of characters. Small parts stay whole, and large ones share the
   * rest.
   */
  public Evidence within(int characters) {
    Excerpts excerpts = new Excerpts(characters);
    messages.forEach(excerpts::count);
    toolCalls.forEach(excerpts::count);
    Stream.concat(Stream.ofNullable(context).flatMap(List::stream), Stream.ofNullable(thinking))
        .forEach(excerpts::count);
    Builder kept = toBuilder();
    kept.messages = excerpts.ofTrees(messages);
    kept.toolCalls = excerpts.ofTrees(toolCalls);
    kept.context = context == null ? null : excerpts.ofTexts(context);
    kept.thinking = thinking == null ? null : excerpts.of(thinking);
    kept.shortenedIf(!Objects.equals(kept.context, context), "context");
    kept.shortenedIf(!kept.toolCalls.equals(toolCalls), "tool_calls");
    kept.shortenedIf(!kept.messages.equals(messages), "messages");
    return kept.shortenedIf(!Objects.equals(kept.thinking, thinking), "thinking").build();
  }

  /** Gathers evidence. What is given twice adds up, as it does over the turns of a conversation. */
  public static final class Builder {
    private static final int MAX_LINE = 2_000;

    private List<ObjectNode> messages = List.of();
    private @Nullable List<String> context;
    private List<ObjectNode> toolCalls = new ArrayList<>();
    private @Nullable String thinking;
    private @Nullable Long latencyMs;
    private @Nullable Tokens usage;
    private @Nullable BigDecimal cost;
    private @Nullable String traceUrl;
    private boolean cutOff;
    private final Set<String> shortened = new LinkedHashSet<>();
    private final Set<String> warnings = new LinkedHashSet<>();

    /**
     * Adds the evidence of a later turn, whose messages and trace take the place of earlier ones.
     */
    public Builder add(Evidence later) {
      messages = later.messages;
      Optional.ofNullable(later.context).ifPresent(this::context);
      toolCalls(later.toolCalls);
      Optional.ofNullable(later.thinking).ifPresent(this::thinking);
      Optional.ofNullable(later.latencyMs).map(Duration::ofMillis).ifPresent(this::latency);
      Optional.ofNullable(later.usage).ifPresent(this::usage);
      Optional.ofNullable(later.cost).ifPresent(this::cost);
      Optional.ofNullable(later.traceUrl).ifPresent(this::traceUrl);
      shortened.addAll(later.shortened);
      warnings.addAll(later.warnings);
      return cutOff(later.wasCutOff());
    }

    public Builder messages(List<ObjectNode> sent) {
      messages = sent;
      return this;
    }

    public Builder context(List<String> passages) {
      context =
          context == null ? passages : Stream.concat(context.stream(), passages.stream()).toList();
      return this;
    }

    public Builder toolCalls(List<ObjectNode> calls) {
      toolCalls.addAll(calls);
      return this;
    }

    public Builder thinking(String text) {
      if (!text.isBlank()) {
        thinking = thinking == null ? text.strip() : thinking + "\n\n" + text.strip();
      }
      return this;
    }

    public Builder latency(Duration took) {
      latencyMs = took.toMillis() + (latencyMs == null ? 0 : latencyMs);
      return this;
    }

    /** The latency that evalsync measured, which counts in place of any that the target reports. */
    public Builder measured(Duration took) {
      latencyMs = took.toMillis();
      return this;
    }

    public Builder usage(Tokens tokens) {
      if (tokens.total() > 0) {
        usage = usage == null ? tokens : usage.plus(tokens);
      }
      return this;
    }

    public Builder cost(BigDecimal amount) {
      cost = cost == null ? amount : cost.add(amount);
      return this;
    }

    public Builder traceUrl(String url) {
      traceUrl = url.isBlank() ? traceUrl : Texts.shorten(url.strip(), MAX_LINE);
      return this;
    }

    public Builder cutOff(boolean stoppedEarly) {
      cutOff |= stoppedEarly;
      return this;
    }

    Builder shortenedIf(boolean cut, String part) {
      if (cut) {
        shortened.add(part);
      }
      return this;
    }

    /**
     * A warning should not name its row, so that a report can count the rows that share it. An
     * empty one is none.
     */
    public Builder warn(String warning) {
      if (!warning.isEmpty()) {
        warnings.add(Texts.shorten(warning, MAX_LINE));
      }
      return this;
    }

    public Evidence build() {
      return new Evidence(
          messages,
          context,
          List.copyOf(toolCalls),
          thinking,
          latencyMs,
          usage,
          cost,
          traceUrl,
          cutOff ? true : null,
          List.copyOf(shortened),
          List.copyOf(warnings));
    }
  }
}
