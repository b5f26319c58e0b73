package dev.evalsync.judge.text;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds what an answer asserts. Questions, courtesy, refusals, headings and code assert nothing.
 */
final class Claims {
  private static final Pattern CODE = Pattern.compile("(?s)```.*?(?:```|\\z)");
  private static final Pattern HEADING =
      Pattern.compile(
          "(?m)^[ \\t]*+(?:#{1,6} [^\\d\\n"
              + "]{1,60}$|(?:[-*•] |\\d{1,2}[.)] )?(?:\\*\\*[^*\\d\\n"
              + "]{1,40}(?::\\*\\*|\\*\\*:|\\*\\*$)|[^\\d\\n"
              + ".,]{1,40}:$))");
  private static final Pattern SENTENCE_END =
      Pattern.compile(
          "(?<=[.!?])(?<!\\b(?:\\p{L}|Mr|Mrs|Ms|Dr|St|vs|No)\\.)[\"”*)]{0,3}\\s+|(?<=[。！？])|\\n");
  private static final Pattern CLAUSE_END =
      Pattern.compile(
          "(?i)[;:]\\s|\\s[-–]\\s|—|\\s(?=but\\s)|,\\s(?=(?:"
              + English.pattern("clause-openers")
              + ")\\b)|\\s(?=and (?:we|you|it|they|he|she|i|there)\\s)");
  // Some models write "I do n't" and "it ' s".
  private static final Pattern SPLIT_CONTRACTION =
      Pattern.compile("(?i) ?['’] ?(?=(?:s|t|m|d|re|ve|ll)\\b)");
  private static final Pattern LEAD_IN =
      Pattern.compile("(?i)\\b(?:" + English.pattern("lead-ins") + ")\\b");
  private static final Pattern ASIDE =
      Pattern.compile("(?i)(?<![^,])[^,]{0,40}?\\b(?:" + English.pattern("asides") + ")\\b[^,]*+");

  private static final Pattern ANNOUNCEMENT = Pattern.compile(".{1,80}:");

  private Claims() {}

  /** The answer without its code and headings, whose capitals mark no names. */
  static String prose(String answer) {
    return HEADING
        .matcher(CODE.matcher(answer).replaceAll("\n"))
        .replaceAll("\n")
        .replaceAll("(?m)^ {0,8}\\d{1,2}[.)] ", "");
  }

  static List<String> sentences(String text) {
    return SENTENCE_END
        .splitAsStream(text)
        .map(String::strip)
        .filter(sentence -> !sentence.isEmpty())
        .toList();
  }

  /** The clauses of the prose that assert something, in order. */
  static List<TokenizedText> in(String prose) {
    String joined = SPLIT_CONTRACTION.matcher(prose).replaceAll("'").replace(" n't", "n't");
    return sentences(joined).stream()
        .flatMap(Claims::clauses)
        .map(clause -> LEAD_IN.matcher(ASIDE.matcher(clause).replaceAll("")).replaceAll(""))
        .map(clause -> TokenizedText.of(clause.replaceAll("^[\\s,*•-]+|[\\s,.!*]{1,9}$", "")))
        .filter(claim -> !ANNOUNCEMENT.matcher(claim.text()).matches())
        .filter(claim -> claim.words().stream().anyMatch(Word::carriesMeaning))
        .toList();
  }

  /** In "It is free, would you like a label?" only the last clause asks. */
  private static Stream<String> clauses(String sentence) {
    return CLAUSE_END
        .splitAsStream(sentence)
        .takeWhile(
            clause ->
                !(sentence.endsWith("?")
                    && (clause.endsWith("?") || English.opensQuestion(clause))));
  }
}
