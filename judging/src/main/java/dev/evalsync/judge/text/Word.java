package dev.evalsync.judge.text;

/**
 * A word or a number.
 *
 * @param key what is compared: lower case without accents, or a number's value in digits
 * @param opensSentence whether it is the first word of a sentence, and so capitalized anyway
 * @param clause the number of its clause, which is a stretch between punctuation marks
 * @param negated whether a negation covers it
 */
record Word(
    String written,
    String key,
    String stem,
    boolean number,
    boolean opensSentence,
    int clause,
    boolean negated) {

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

  /** The number that begins at this word. */
  Word asNumber(String spelling, String value) {
    return of(spelling, value, true, opensSentence, clause);
  }

  Word asNegated() {
    return new Word(written, key, stem, number, opensSentence, clause, true);
  }

  boolean isCapitalized() {
    return Character.isUpperCase(written.codePointAt(0));
  }

  boolean allCapitals() {
    return written.length() > 1 && written.chars().allMatch(Character::isUpperCase);
  }

  boolean inDigits() {
    return number && written.chars().anyMatch(Character::isDigit);
  }

  /** Whether the word has a meaning of its own, unlike "the" or "of". */
  boolean isContentWord() {
    return number || !English.FUNCTION_WORDS.contains(key) || (allCapitals() && key.equals("us"));
  }

  /** Whether the word can be part of what a claim asserts, unlike "very", "thing" or "not". */
  boolean carriesMeaning() {
    return isContentWord()
        && !English.NEGATIONS.contains(key)
        && !English.FILLERS.contains(key)
        && (number ? NumberWords.isFigure(this) : key.length() > 1 || key.charAt(0) > 'z');
  }
}
