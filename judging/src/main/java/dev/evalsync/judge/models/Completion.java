package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.Tokens;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What a model replied.
 *
 * @param thinking what the server keeps apart from the text as the model's thinking
 * @param tokens as the server counts them; none if it does not say
 */
public record Completion(
    String text, String thinking, List<ToolCall> toolCalls, Ending ending, Tokens tokens) {
  // No model's context is smaller, so a lower count is a placeholder and not a cut.
  private static final int SMALLEST_CONTEXT = 500;
  // English takes about 4 characters and 0.75 words a token. These leave room for any tokenizer.
  private static final int MOST_CHARACTERS_A_TOKEN = 6;
  private static final double FEWEST_TOKENS_A_WORD = 0.8;
  // A long run of letters counts as several words, as does a script without spaces.
  private static final Pattern WORD = Pattern.compile("\\p{IsHan}{1,3}|[\\p{L}\\p{N}]{1,24}");

  /** Why the model stopped. */
  public enum Ending {
    COMPLETE,
    TRUNCATED,
    REFUSED;

    /** Reads any provider's word for why its model stopped. */
    public static Ending of(String reason) {
      return switch (reason.toLowerCase(Locale.ROOT)) {
        case "length",
            "max_tokens",
            "max_output_tokens",
            "model_length",
            "model_context_window_exceeded" ->
            TRUNCATED;
        case "content_filter", "refusal" -> REFUSED;
        default -> COMPLETE;
      };
    }
  }

  /**
   * Reads any provider's count of tokens. Thinking that only the total includes counts as output.
   */
  public static Tokens tokensIn(JsonNode usage) {
    long input = sum(usage, "prompt_tokens", "prompt_eval_count");
    input =
        input > 0
            ? input
            : sum(usage, "input_tokens", "cache_creation_input_tokens", "cache_read_input_tokens");
    long output =
        Math.max(sum(usage, "output_tokens"), sum(usage, "completion_tokens", "eval_count"));
    return new Tokens(input, Math.max(output, sum(usage, "total_tokens") - input));
  }

  private static long sum(JsonNode usage, String... keys) {
    return Stream.of(keys).mapToLong(key -> Math.max(0, usage.path(key).asLong())).sum();
  }

  /**
   * Throws if the server counted too few tokens to have read the whole prompt. Ollama silently cuts
   * a prompt to its context length, and the reply is then about something else.
   */
  public void requireWholePrompt(ChatRequest chat) {
    long promptTokens = tokens.inputTokens();
    if (promptTokens < SMALLEST_CONTEXT) {
      return;
    }
    String prompt = chat.text();
    if (promptTokens * MOST_CHARACTERS_A_TOKEN < prompt.length()
        && promptTokens < WORD.matcher(prompt).results().count() * FEWEST_TOKENS_A_WORD) {
      throw CallFailedException.ofRow(
          "prompt_cut",
          "The server read only %s of a prompt of %s, so it has cut the prompt. Raise the model's context length (for Ollama, OLLAMA_CONTEXT_LENGTH or num_ctx), or shorten the row."
              .formatted(
                  Texts.count(promptTokens, "token"), Texts.count(prompt.length(), "character")));
    }
  }
}
