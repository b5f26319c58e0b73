package dev.evalsync.judge.models;

import dev.evalsync.schemas.Texts;
import java.util.List;
import java.util.regex.Pattern;

/**
 * What a model replied, without its thinking where the server keeps that apart.
 *
 * @param promptTokens how much of the prompt the server says that it read; 0 if it does not say
 * @param tokens those of the prompt and of the reply
 */
public record Completion(
    String text, List<ToolCall> toolCalls, Ending ending, long promptTokens, long tokens) {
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
    REFUSED
  }

  /**
   * Throws if the server counted too few tokens to have read the whole prompt. Ollama silently cuts
   * a prompt to its context length, and the reply is then about something else.
   */
  public void requireWholePrompt(ChatRequest chat) {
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
