package dev.evalsync.catalog.duplicates;

import static dev.evalsync.schemas.Texts.words;

import java.util.List;
import java.util.Set;

/** The English words that get special treatment. Other languages are compared without them. */
final class EnglishWords {
  private static final Set<String> STOP_WORDS =
      words(
          """
          a an the is are was were be been am s re m ll ve d do does did i me my we us our you your it its this that
          these those there of to in on at for by as and so just please kindly thanks thank hi hello hey tell can could
          would will what which has have had about really exactly actually ok okay
          """);
  private static final Set<String> OPENERS =
      words(
          """
          who whom whose when where why how if then but or given write give list name explain describe summarize
          summarise translate answer find show provide say state compute calculate return should may he she they
          """);
  private static final Set<String> NEGATIONS = words("not no never without none nor false");
  private static final List<String> COUNTS =
      List.copyOf(words("two three four five six seven eight nine ten eleven twelve"));
  private static final Set<String> AMOUNTS =
      words(
          """
          zero thirteen fourteen fifteen sixteen seventeen eighteen nineteen twenty thirty forty fifty sixty seventy
          eighty ninety hundred thousand million billion second third fourth fifth sixth seventh eighth ninth tenth
          """);

  private EnglishWords() {}

  /** Whether the word says little about what is asked. */
  static boolean isStopWord(String word) {
    return STOP_WORDS.contains(word);
  }

  /** Whether the word is no name, even with a capital. */
  static boolean isCommon(String word) {
    return STOP_WORDS.contains(word) || OPENERS.contains(word) || NEGATIONS.contains(word);
  }

  static boolean isNegation(String word) {
    return NEGATIONS.contains(word);
  }

  /** Whether the word is or holds a number, or is a sign such as {@code +}. */
  static boolean isFigure(String word) {
    for (int i = 0; i < word.length(); i++) {
      if (Character.isDigit(word.charAt(i))) {
        return true;
      }
    }
    return !Character.isLetter(word.codePointAt(0)) || AMOUNTS.contains(word);
  }

  /** One spelling for a lower-case word: {@code 3} for {@code three}, 1000 for 1,000. */
  static String normalize(String word) {
    if (word.indexOf(',') > 0) {
      return word.replaceAll(",(?=\\d{3}(?!\\d))", "");
    }
    int count = COUNTS.indexOf(word);
    return count < 0 ? word : String.valueOf(count + 2);
  }
}
