package dev.evalsync.judge.text;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Gives "forty-eight", "48th", "1.3 billion" and the "VIII" of "Henry VIII" their values. */
final class NumberWords {
  private static final Map<String, Integer> SMALL = new HashMap<>();
  private static final List<String> ORDINALS = English.list("ordinals");
  private static final Map<String, Integer> SCALES =
      Map.of("hundred", 2, "thousand", 3, "million", 6, "billion", 9, "bn", 9, "trillion", 12);
  private static final List<String> ROMAN = English.list("roman-numerals");

  static {
    register(0, 1, English.list("zero-to-nineteen"));
    register(20, 10, English.list("tens"));
    register(1, 1, ORDINALS);
    register(1, 1, English.list("times"));
  }

  private NumberWords() {}

  private static void register(int from, int step, List<String> words) {
    for (int i = 0; i < words.size(); i++) {
      SMALL.put(words.get(i), from + i * step);
    }
  }

  /** Whether the word states a quantity, unlike "one" or "first" in ordinary prose. */
  static boolean isFigure(Word word) {
    return word.inDigits() || (word.number() && !word.key().equals("1") && !isOrdinalWord(word));
  }

  static boolean isOrdinalWord(Word word) {
    return ORDINALS.contains(word.written().toLowerCase(Locale.ROOT));
  }

  static String key(BigDecimal value) {
    return value.stripTrailingZeros().toPlainString();
  }

  /** Joins each run of words that spells one number into one word. */
  static List<Word> merge(List<Word> words) {
    List<Word> merged = new ArrayList<>();
    int at = 0;
    while (at < words.size()) {
      Word word = words.get(at);
      int roman = ROMAN.indexOf(word.written());
      if (roman >= 0 && (word.written().length() > 1 || endsName(words, at))) {
        merged.add(word.asNumber(word.written(), String.valueOf(roman + 1)));
        at++;
      } else if (word.key().equals("minus")
          && at + 1 < words.size()
          && words.get(at + 1).number()
          && (at == 0 || !words.get(at - 1).number())) {
        Word size = words.get(at + 1);
        merged.add(word.asNumber("-" + size.written(), key(new BigDecimal(size.key()).negate())));
        at += 2;
      } else if (word.number() || SMALL.containsKey(word.key()) || SCALES.containsKey(word.key())) {
        at = read(words, at, merged);
      } else {
        merged.add(word);
        at++;
      }
    }
    return merged;
  }

  /** One letter is a numeral in "Charles I ruled", and an initial in "John V Smith". */
  private static boolean endsName(List<Word> words, int at) {
    Word letter = words.get(at);
    Predicate<Word> inName = word -> word.isCapitalized() && word.clause() == letter.clause();
    boolean follows = at > 0 && inName.test(words.get(at - 1)) && words.get(at - 1).isContentWord();
    return follows && !(at + 1 < words.size() && inName.test(words.get(at + 1)));
  }

  /** A comma ends a number, except in "one thousand, nine hundred". */
  private static boolean continues(List<Word> words, int at) {
    return words.get(at).clause() == words.get(at - 1).clause()
        || (!words.get(at).opensSentence()
            && SCALES.getOrDefault(words.get(at - 1).key(), 0) > 2
            && at + 1 < words.size()
            && words.get(at + 1).key().equals("hundred"));
  }

  private static int read(List<Word> words, int from, List<Word> merged) {
    Word first = words.get(from);
    BigDecimal total = BigDecimal.ZERO;
    BigDecimal part =
        first.number()
            ? new BigDecimal(first.key())
            : BigDecimal.valueOf(SMALL.getOrDefault(first.key(), 1));
    // The next small number must be below this to belong to the same number.
    int room = first.number() || part.intValue() < 20 ? 0 : 10;
    int lastScale = Integer.MAX_VALUE;
    int at = SCALES.containsKey(first.key()) ? from : from + 1;
    for (; at < words.size() && (at == from || continues(words, at)); at++) {
      String key = words.get(at).key();
      int scale = SCALES.getOrDefault(key, 0);
      if (scale == 2 && room < 100) {
        part = part.scaleByPowerOfTen(2);
        room = 100;
      } else if (scale > 2 && scale < lastScale) {
        total = total.add(part.scaleByPowerOfTen(scale));
        part = BigDecimal.ZERO;
        lastScale = scale;
        room = first.number() ? 0 : 99;
      } else if (SMALL.getOrDefault(key, room) < room) {
        int small = SMALL.getOrDefault(key, 0);
        part = part.add(BigDecimal.valueOf(small));
        room = small >= 20 ? 10 : 0;
      } else if (!(key.equals("and")
          && room >= 99
          && at + 1 < words.size()
          && SMALL.containsKey(words.get(at + 1).key()))) {
        break;
      }
    }
    String written =
        words.subList(from, at).stream().map(Word::written).collect(Collectors.joining(" "));
    merged.add(first.asNumber(written, key(total.add(part))));
    return at;
  }
}
