package dev.evalsync.catalog.duplicates;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.json.Json;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A row's inputs as words, without their case, spacing and punctuation. */
final class TokenizedInput {
  private static final Pattern TOKEN =
      Pattern.compile(
          "(?<stop>[.?!。](?=\\s|$)|\\n)"
              + "|(?:(?<![\\p{L}\\p{N}])-)?\\d+(?:[.,]\\d+)*"
              + "|[\\p{IsHan}\\p{IsHiragana}\\p{IsKatakana}]"
              + "|\\p{L}[\\p{L}\\p{M}&&[^\\p{IsHan}\\p{IsHiragana}\\p{IsKatakana}]]*+"
              + "|[\\p{Sm}\\p{Sc}\\p{So}\\p{N}%^]|!=|(?<=\\p{L})#|(?<=[\\d)] ?)[-*/](?= ?[\\d(])");
  private static final Pattern CONTRACTION = Pattern.compile("(?i)n['’]t\\b|(?<=\\bcan)not\\b");

  /** How a word was capitalized. */
  enum Case {
    LOWER,
    /** With a capital, inside a sentence. */
    NAME,
    /** With a capital that says little: it opens a sentence, or the whole text has them. */
    OPENING
  }

  /** The words of all the parts. */
  final List<String> words = new ArrayList<>();

  final List<Case> cases = new ArrayList<>();

  /** Each text in the inputs, such as a question, a context or one chat message. */
  final List<String> texts = new ArrayList<>();

  final List<List<String>> parts = new ArrayList<>();
  final List<List<String>> sentences = new ArrayList<>();

  private TokenizedInput() {}

  static TokenizedInput of(JsonNode inputs) {
    TokenizedInput input = new TokenizedInput();
    input.collect(inputs);
    return input;
  }

  /** Equal for inputs that are the same. */
  String normalized() {
    return words.isEmpty() ? String.join("\n", texts) : String.join(" ", words);
  }

  private void collect(JsonNode value) {
    if (value.isObject()) {
      // A lone user's message is the same input as its text.
      value.properties().stream()
          .filter(field -> !(field.getKey().equals("role") && value.has("content")))
          .sorted(Map.Entry.comparingByKey())
          .forEach(field -> collect(field.getValue()));
    } else if (value.isArray()) {
      value.forEach(this::collect);
    } else if (!Json.isBlank(value)) {
      add(value.asText());
    }
  }

  private void add(String text) {
    texts.add(text);
    int start = words.size();
    int sentence = start;
    int capitals = 0;
    String plain =
        CONTRACTION.matcher(Normalizer.normalize(text, Normalizer.Form.NFKC)).replaceAll(" not");
    for (Matcher token = TOKEN.matcher(plain); token.find(); ) {
      if (token.start(1) >= 0) {
        sentence = endSentence(sentence);
        continue;
      }
      String written = token.group();
      boolean capital = Character.isUpperCase(written.codePointAt(0));
      capitals += capital ? 1 : 0;
      cases.add(!capital ? Case.LOWER : words.size() == sentence ? Case.OPENING : Case.NAME);
      words.add(EnglishWords.normalize(written.toLowerCase(Locale.ROOT)));
    }
    endSentence(sentence);
    parts.add(List.copyOf(words.subList(start, words.size())));
    if (capitals > 3 && capitals * 5 > (words.size() - start) * 4) {
      Collections.fill(cases.subList(start, cases.size()), Case.OPENING);
    }
  }

  private int endSentence(int start) {
    if (start < words.size()) {
      sentences.add(List.copyOf(words.subList(start, words.size())));
    }
    return words.size();
  }
}
