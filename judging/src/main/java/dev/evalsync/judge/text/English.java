package dev.evalsync.judge.text;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The local judge's lists of English words. */
final class English {
  static final Set<String> FUNCTION_WORDS =
      words(
          """
          a an the of in on at to for from by with as and or but is are was were be been being am it its this that these those
          he she his her him they them their we us our you your i my me who whom whose which what when where why how do does did
          has have had will would can could may might shall should must there here than then so such also into onto about around
          approximately roughly over under between during after before since until while because if not no yes any some
          """);

  static final Set<String> NEGATIONS =
      words("not no never neither nor without cannot avoid avoids instead rather unlike");

  /** Words that end the reach of a negation. */
  static final Set<String> NEGATION_ENDS =
      words(
          "but and because so since until till although though while whereas except which who when"
              + " only just forget omit fail miss doubt");

  static final Set<String> FORMS_OF_BE = words("is was are were");

  static final List<String> MONTHS =
      List.of(
          "january",
          "february",
          "march",
          "april",
          "may",
          "june",
          "july",
          "august",
          "september",
          "october",
          "november",
          "december");

  /** Words with which a note begins, and which are no part of the name that follows. */
  static final Set<String> INSTRUCTIONS =
      words(
              """
              mention name list say state give include cite note identify answer reply respond explain describe use call expect
              confirm report show tell recommend suggest refer compare check ensure accept return both only either all each
              however currently today yesterday according based sure sorry hello hi dear thank please
              """)
          .stream()
          .map(WordSimilarity::stem)
          .collect(Collectors.toUnmodifiableSet());

  /** Capitalized words that name an answer's format, and are not facts. */
  static final Set<String> FORMAT_NAMES =
      words("json yaml xml html csv sql markdown url urls ai llm ok pii api");

  static final Set<String> LANGUAGES =
      words(
          "english french german spanish italian portuguese dutch chinese japanese korean russian"
              + " arabic hindi");

  static final Set<String> UNITS =
      words(
              """
              second minute hour day week month year century metre kilometre centimetre millimetre mile yard feet inch
              gram kilogram pound ounce ton tonne litre liter gallon dollar euro cent percent
              """)
          .stream()
          .map(WordSimilarity::stem)
          .collect(Collectors.toUnmodifiableSet());

  /** What an answer's length is counted in. */
  static final Set<String> LENGTH_UNITS =
      words("word words sentence sentences paragraph paragraphs bullet bullets characters tokens");

  private static final Map<String, String> ABBREVIATIONS =
      pairs(
          """
          jan january feb february apr april jun june jul july aug august sep september sept september oct october nov november
          dec december st saint mt mount dr doctor jr junior jnr junior sr senior snr senior hr hour hrs hours km kilometre
          kg kilogram cm centimetre mm millimetre ft feet lb pound lbs pounds oz ounce vs versus co company corp corporation
          meter metre meters metres kilometer kilometre kilometers kilometres bros brothers bce bc ce ad
          """);

  private English() {}

  static String spelledOut(String word) {
    return ABBREVIATIONS.getOrDefault(word, word);
  }

  static Set<String> words(String text) {
    return Set.of(text.strip().split("\\s+"));
  }

  private static Map<String, String> pairs(String text) {
    String[] words = text.strip().split("\\s+");
    Map<String, String> pairs = new HashMap<>();
    for (int i = 0; i < words.length; i += 2) {
      pairs.put(words[i], words[i + 1]);
    }
    return pairs;
  }
}
