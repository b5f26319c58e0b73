package dev.evalsync.judge.text;

import dev.evalsync.schemas.Resources;
import dev.evalsync.schemas.Texts;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The local judge's lists of English words, which {@code english.properties} holds and explains.
 */
final class English {
  private static final Properties LISTS = load();

  static final Set<String> FUNCTION_WORDS = Set.copyOf(list("function-words"));
  static final Set<String> NEGATIONS = Set.copyOf(list("negations"));
  static final Set<String> NEGATION_ENDS = Set.copyOf(list("negation-ends"));
  static final Set<String> FORMS_OF_BE = Set.copyOf(list("forms-of-be"));
  static final List<String> MONTHS = list("months");
  static final Set<String> INSTRUCTIONS = stems("instructions");
  static final Set<String> FORMAT_NAMES = Set.copyOf(list("format-names"));
  static final Set<String> LANGUAGES = Set.copyOf(list("languages"));
  static final Set<String> UNITS = stems("units");
  static final Set<String> LENGTH_UNITS = Set.copyOf(list("length-units"));
  static final Set<String> FILLERS =
      list("fillers").stream()
          .map(word -> word.replace("'", ""))
          .collect(Collectors.toUnmodifiableSet());
  static final Set<String> PARTICLES = Set.copyOf(list("particles"));
  static final Set<String> RISES = stems("rises");
  static final Set<String> FALLS = stems("falls");
  private static final Pattern QUESTION =
      Pattern.compile("(?i)\\W*(?:(?:and|but|so|or) )?(?:" + pattern("question-openers") + ")\\b");
  private static final Map<String, String> ABBREVIATIONS =
      list("abbreviations").stream()
          .map(pair -> pair.split(":"))
          .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));

  private English() {}

  static String spelledOut(String word) {
    return ABBREVIATIONS.getOrDefault(word, word);
  }

  static boolean opensQuestion(String clause) {
    return QUESTION.matcher(clause).lookingAt();
  }

  /** A list whose items are regular expressions, with an underscore for a space, as one of them. */
  static String pattern(String name) {
    return String.join("|", LISTS.getProperty(name).strip().split("\\s+")).replace('_', ' ');
  }

  static List<String> list(String name) {
    return List.copyOf(Texts.words(LISTS.getProperty(name)));
  }

  private static Set<String> stems(String name) {
    return list(name).stream().map(WordSimilarity::stem).collect(Collectors.toUnmodifiableSet());
  }

  private static Properties load() {
    Properties lists = new Properties();
    try {
      lists.load(new StringReader(Resources.text(English.class, "english.properties")));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return lists;
  }
}
