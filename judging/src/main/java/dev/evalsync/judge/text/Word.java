package dev.evalsync.judge.text;

/**
 * A word or a number.
 *
 * @param key what is compared: lower case without accents, or a number's value in digits
 * @param opensSentence whether a capital letter here says nothing
 * @param clause counts the stretches between punctuation marks
 * @param denied whether a negation covers it
 */
record Word(
    String written,
    String key,
    String stem,
    boolean number,
    boolean opensSentence,
    int clause,
    boolean denied) {

  static Word of(String written, String key, boolean number, boolean opensSentence, int clause) {
    String stem = number ? key + (isDecade(written, key) ? "s" : "") : WordSimilarity.stem(key);
    return new Word(written, key, stem, number, opensSentence, clause, false);
  }

  private static boolean isDecade(String written, String key) {
    return key.length() == 4
        && key.endsWith("0")
        && written.startsWith(key)
        && written.endsWith("s");
  }

  Word deny() {
    return new Word(written, key, stem, number, opensSentence, clause, true);
  }

  boolean capital() {
    return Character.isUpperCase(written.codePointAt(0));
  }

  boolean allCapitals() {
    return written.length() > 1 && written.chars().allMatch(Character::isUpperCase);
  }

  boolean inDigits() {
    return number && written.chars().anyMatch(Character::isDigit);
  }

  /** Whether it carries meaning of its own. */
  boolean content() {
    return number || !English.FUNCTION_WORDS.contains(key) || (allCapitals() && key.equals("us"));
  }
}
