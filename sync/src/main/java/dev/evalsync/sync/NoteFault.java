package dev.evalsync.sync;

import java.net.URL;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.ResourceBundle;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** The ways in which an English note can mislead a judge. A doubtful case is not reported. */
enum NoteFault {
  BARE_VERDICT(
      "is a bare verdict: the judge will demand that very word. Add the reason, or the fact that"
          + " decides it."),
  NO_EXPECTATION("states no expectation. Say what a right answer contains."),
  POINTER("points at something that the judge can't read. Write the fact into the note."),
  HEDGED("is hedged, and the judge needs a fact. Settle it, or say which answers are acceptable."),
  ABOUT_TEST(
      "describes the test, not the answer. Move it to metadata, and say what a right answer"
          + " contains."),
  TIME_BOUND(
      "will go out of date. Give the date on which it held, or say what the answer must be based"
          + " on.");

  /** Words that say nothing about an answer's content. */
  private static final Set<String> FILLER = words("filler");

  private static final Set<String> VERDICTS = words("verdicts");
  private static final Set<String> REMARKS = words("remarks");
  private static final Set<String> POINTING = words("pointing");
  private static final Set<String> PLACES = words("places");
  private static final Set<String> TEST_TALK = words("test-talk");
  private static final Set<String> TEST_NOUNS = words("test-nouns");
  private static final Set<String> DEMANDS = words("demands");

  /** The patterns below are slow, and run only on a note that has one of these words. */
  private static final Set<String> TRIGGER_WORDS = words("trigger-words");

  /** Letters and digits, with any apostrophe that a letter follows. */
  private static final Pattern WORD =
      Pattern.compile("[\\p{L}\\p{Nd}]++(?:'\\p{L}[\\p{L}\\p{Nd}]*+)*+");

  private static final Pattern URL = Pattern.compile("(?i)\\b(?:https?://|www\\.)\\S+");
  private static final Pattern QUOTED =
      Pattern.compile("\"[^\"]*\"|“[^”]*”|`[^`]*`|(?<!\\w)'[^']*'(?!\\w)");
  private static final Pattern HEDGE =
      Pattern.compile(
          "\\b(maybe|perhaps|probably|possibly|presumably|idk|iirc|afaik|unsure|no idea|might"
              + " be|not (100 |quite |entirely |totally )?(sure|certain)|pretty sure|i"
              + " (think|guess|believe|don't know|don't remember))\\b");
  private static final Pattern OWN_DOUBT =
      Pattern.compile(
          "^(maybe|perhaps|probably|not sure|unsure)\\b|(?<!say |says )\\b(i"
              + " (think|guess|believe)|i'm not sure)\\b|\\b(iirc|afaik|idk)\\b|should"
              + " (probably|maybe) be|(but|though) not sure");
  private static final Pattern OPENS_ON_TEST =
      Pattern.compile(
          "^(this |a |an )?((row|case|test|example) )?((tests|testing|checks)"
              + " (whether|if|that|how|the model)|(regression|smoke|sanity|baseline|edge)"
              + " (test|check|case)|test case|added (in|for|by|after|to (test|cover)))\\b");
  private static final Pattern PRESENT =
      Pattern.compile(
          "\\b(current(ly)?|presently|today('s)?|yesterday|(right|as of|is|are) now|at (present|the"
              + " moment)|latest|newest|(this|last) (week|month|quarter|year))\\b");
  private static final Pattern DATED =
      Pattern.compile("\\b(as of|as at|in|on|for|at|from) (\\w+ ){0,3}(19|20)\\d\\d\\b");
  private static final Pattern YEAR = Pattern.compile("\\b(19|20)\\d\\d\\b");
  private static final Pattern OTHER_CURRENT =
      Pattern.compile(
          "\\bcurrent (is \\S+"
              + " (m?a|amps?|amperes?)|of|flows?|account|assets|liabilities|ratio)\\b");
  private static final Pattern STATES_VALUE =
      Pattern.compile(
          "\\b(current|latest|newest|today's) (\\w+ ){1,4}(is|are) |\\b(is|are)"
              + " (currently|now)\\b|\\bcurrently (is|has|costs)\\b|\\bis the"
              + " (current|latest|newest)\\b|\\b(as of (today|now)|right now|at present|at the"
              + " moment),? (\\w+ ){1,4}(is|are) ");

  private final String advice;

  NoteFault(String advice) {
    this.advice = advice;
  }

  String advice() {
    return advice;
  }

  String rule() {
    return "note-" + name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  static List<NoteFault> in(String note) {
    boolean linked = note.contains("://") || note.contains("www.");
    List<String> words = split(linked ? URL.matcher(note).replaceAll(" url ") : note);
    Optional<NoteFault> empty = contentFault(words);
    if (empty.isPresent()) {
      return List.of(empty.get());
    }
    if (words.size() <= 2 && note.strip().endsWith("?")) {
      return List.of(HEDGED);
    }
    if (Collections.disjoint(TRIGGER_WORDS, words)) {
      return List.of();
    }
    // Words in quotes belong to an answer, not to the note's writer.
    String said = String.join(" ", split(QUOTED.matcher(note).replaceAll(" ")));
    boolean demands = !Collections.disjoint(DEMANDS, words);
    List<NoteFault> faults = new ArrayList<>();
    if ((demands ? OWN_DOUBT : HEDGE).matcher(said).find()) {
      faults.add(HEDGED);
    }
    if (!demands && OPENS_ON_TEST.matcher(said).find()) {
      faults.add(ABOUT_TEST);
    }
    if (isTimeBound(said, demands)) {
      faults.add(TIME_BOUND);
    }
    return faults;
  }

  /** Whether the note states a current value without a date. Asking for one is fine. */
  private static boolean isTimeBound(String said, boolean demands) {
    if (!PRESENT.matcher(said).find()
        || DATED.matcher(said).find()
        || OTHER_CURRENT.matcher(said).find()) {
      return false;
    }
    boolean figure = said.chars().anyMatch(Character::isDigit);
    return STATES_VALUE.matcher(said).find()
        ? figure || !demands
        : figure && !demands && !YEAR.matcher(said).find();
  }

  /** The fault of a note that has nothing to say about the answer's content. */
  private static Optional<NoteFault> contentFault(List<String> words) {
    List<String> content = new ArrayList<>(words);
    content.removeAll(FILLER);
    if (content.isEmpty()) {
      // "A", "I" and "US" can be the right answer.
      boolean choice = !words.isEmpty() && words.get(words.size() - 1).matches(".|us");
      return choice
          ? Optional.empty()
          : Optional.of(words.contains("url") ? POINTER : NO_EXPECTATION);
    }
    if (!Collections.disjoint(POINTING, words)
        && !Collections.disjoint(PLACES, words)
        && Collections.disjoint(DEMANDS, words.contains("same") ? List.of() : words)
        && countOutside(content, POINTING, PLACES)
            <= (POINTING.contains(words.get(0)) && !words.contains("url") ? 1 : 0)) {
      return Optional.of(POINTER);
    }
    if (words.get(0).equals("see") && countOutside(content, POINTING, PLACES) == 0) {
      return Optional.of(POINTER);
    }
    if (content.stream().allMatch(word -> VERDICTS.contains(word) || REMARKS.contains(word))) {
      return Optional.of(Collections.disjoint(VERDICTS, content) ? NO_EXPECTATION : BARE_VERDICT);
    }
    if (words.get(0).matches("todo|fixme|tbd") && Collections.disjoint(DEMANDS, words)) {
      return Optional.of(NO_EXPECTATION);
    }
    return !Collections.disjoint(TEST_NOUNS, content)
            && countOutside(content, TEST_TALK, TEST_TALK) == 0
        ? Optional.of(ABOUT_TEST)
        : Optional.empty();
  }

  /** How many words are in neither set, leaving aside numbers and versions. */
  private static long countOutside(List<String> words, Set<String> some, Set<String> more) {
    return words.stream()
        .filter(word -> !some.contains(word) && !more.contains(word) && !word.matches("v?\\d+"))
        .count();
  }

  private static List<String> split(String text) {
    String lower = text.toLowerCase(Locale.ROOT).replace('’', '\'').replace("n/a", "na");
    return WORD.matcher(lower).results().map(MatchResult::group).toList();
  }

  /** One of the lists in note-words.properties. */
  private static Set<String> words(String list) {
    String spaced =
        ResourceBundle.getBundle("dev.evalsync.sync.note-words", Locale.ROOT).getString(list);
    return Set.copyOf(List.of(spaced.split(" ", -1)));
  }
}
