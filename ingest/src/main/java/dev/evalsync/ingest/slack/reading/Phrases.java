package dev.evalsync.ingest.slack.reading;

import static dev.evalsync.ingest.slack.reading.Words.any;
import static dev.evalsync.ingest.slack.reading.Words.has;

import java.util.regex.Pattern;

/**
 * Recognises questions, complaints and corrections in people's messages, by their English wording.
 */
final class Phrases {
  private static final String SYSTEM =
      "(?:the|our|this) (?:\\w+ )?(?:bot|chatbot|agent|assistant|model|llm|ai)";
  private static final String FAULT =
      "(?:wrong|incorrect|inaccurate|outdated|out of"
          + " date|false|nonsense|garbage|useless|off(?=\\W*(?:[,.!]|$))|made up|not (?:quite"
          + " )?(?:right|correct|true))";
  private static final Pattern COMPLAINT =
      any(
          "\\b"
              + SYSTEM
              + " (?:\\w+"
              + " ){0,2}(?:said|says?|told|tell|gave|got|keeps?|claim\\w*|answered|thinks?|made|making|invent\\w+|fail\\w*|broken|down|off|"
              + FAULT
              + ")\\b",
          "^\\W*(?:\\w+\\W+){0,2}(?:that|this|it|you)(?: answer| one)?(?:['’]?s|['’]re| is| are|"
              + " was| looks| seems) (?:\\w+ )?"
              + FAULT
              + "\\b",
          "\\b(?:wrong|bad|incorrect) answers?\\b|\\bhallucinat(?:ed|ing)\\b|\\bshould(?:['’]ve|"
              + " have) (?:said|answered)\\b");
  private static final Pattern CHALLENGE =
      any(
          "\\b(?:are )?(?:you|u) (?:sure|certain)\\b|\\bdouble[ -]?check|\\bis that"
              + " (?:right|correct|true)|^\\W*really\\W*$|\\bi thought\\b",
          "\\b(?:doesn|don|isn|can)['’]?t (?:look|seem|sound|think(?: that['’]?s)?|be)?"
              + " ?(?:right|correct|true|so)\\b|\\b(?:is|should|was)n['’]?t (?:it|that|this)\\b",
          "\\b(?:did|do|does|was|is|are|has|have)n['’]?t (?:we|they|it|that|this|the)\\b[^.!]*\\?",
          "\\bcan you confirm\\W*$|^\\W*sources?\\W*$|\\bwhere did you get\\b|\\bhow do you"
              + " know\\b");
  private static final Pattern CONTRADICTION =
      any(
          "^\\W*(?:(?:hm+|um|uh|oh|ah|lol|haha|wait|sorry)\\W+)?(?:(?:no|nope|nah|nein|non)(?:\\s*[,.!:—–-]|$|"
              + " (?:it|its|that|thats|they|we|you|there)\\b)|not"
              + " (?:quite|true|really|any)|wrong|incorrect|correction)",
          "\\b(?:stimmt nicht|ist falsch|c['’]est faux|no es (?:correcto|así)|en realidad|na"
              + " verdade|klopt niet)",
          "\\bactually\\b|\\b(?:is|are|['’]s) " + FAULT + "\\b");
  private static final Pattern PRESCRIPTION =
      any(
          "\\b(?:should(?:n['’]t| not)?(?: have)?|must(?: not)?|needs? to|supposed to)"
              + " (?:be|been|say|said|mention|answer|tell|told|cite|link|refuse|ask|point|name|include|give)",
          "\\b(?:correct|right|real) (?:\\w+ )?is\\b|\\binstead\\b|\\bno longer\\b|\\bany"
              + " ?more\\b|, not\\b");
  private static final Pattern NEGATION =
      any(
          "\\b(?:not|no|never|only|cannot|nothing|dont|cant|doesnt|isnt|nicht|keine?|nur|pas|não|niet|geen|solo)\\b|n['’]t\\b");
  private static final Pattern BARE_DOUBT =
      any(
          "(?:\\bnot|n['’]t) (?:\\w+ ){0,3}(?:right|correct|true|sure|accurate)\\b|\\bdon['’]t"
              + " (?:think|know)\\b|^\\W*no\\b(?! (?!idea|worries|problem|rush|way|it|that)\\w)");
  private static final Pattern INSTRUCTION =
      any(
          "\\b(?:should|must|needs to|supposed to)(?:n['’]t| not| never)?(?: have|['’]ve)?"
              + " (?:say|said|mention|answer|told|cite|refuse|decline|ask|point)");
  private static final Pattern SHORT_ANSWER =
      any(
          "^\\W*(?:(?:yes|no|actually)\\W+)?(?:we|they|there|you) (?:do|can|is|are)(?:n?['’]?t|"
              + " not)?\\b(?! (?:need|know|think|right|correct|sure|wrong|welcome))",
          "^\\W*(?:yes\\W+)?(?:it|i) (?:is|am|does|do|can)(?:n['’]?t)?(?: though)?\\W*$");
  private static final Pattern QUESTION =
      any(
          "[?？¿]",
          "^\\W*(?:(?:and|also|so|ok|hi|hey|thanks|please|pls)\\W+){0,3}(?:how|what|when|where|which|who|why|can|could|does|do|is|are|tell|show|give|list|explain|summari[sz]e|write|draft|translate|find|help|create|make)\\b");
  private static final Pattern FOLLOW_UP =
      any(
          "^\\W*(?:(?:ok|so|thanks)\\W+)?(?:and|but|what about|how about|what if|same|even|does"
              + " that|is that)\\b");
  private static final Pattern PRONOUN =
      any("\\b(?:that|those|them|they)\\b|(?<!is |does )\\bit\\b");
  private static final Pattern POINTER = any("\\^|\\babove\\b|\\bthis(?: one)?\\W*$");
  private static final Pattern EARLIER =
      any(
          "\\b(?:first|earlier|previous|original|both) (?:\\w+"
              + " )?(?:answers?|one|reply|replies|response|time|question)\\b|\\bboth\\b.*\\bwrong");
  private static final Pattern THANKS =
      any("^\\W*(?:\\w+\\W+){0,2}(?:thanks|thank you|thx|ty|cheers|danke|merci|gracias)\\b");
  private static final Pattern FURTHER =
      any("\\b(?:one more|another|last) (?:thing|question|one)\\b|\\b(?:also|now) (?:i )?need\\b");
  private static final Pattern REPHRASING = any("\\bi meant?\\b|\\bi was asking\\b|\\bi asked\\b");

  private static final Pattern QUANTITY =
      any("\\b(?:how (?:much|many|long|often)|when|limit|max\\w*|min(?:imum)?|price|deadline)\\b");

  private Phrases() {}

  /** Whether it says more than chatter, "that looks wrong" or "file this". */
  static boolean hasContent(String text) {
    return !Words.topics(text).isEmpty() || has(PRESCRIPTION, text) || has(SHORT_ANSWER, text);
  }

  /** Whether it has a number, a name, code, a link or a negation, as corrections do. */
  static boolean isSpecific(String text) {
    return Words.givesDetail(text) || negates(text);
  }

  static boolean negates(String text) {
    return has(NEGATION, BARE_DOUBT.matcher(Words.unquoted(text)).replaceAll(""));
  }

  /** Whether it is about a bot's answer, and so is no question for that bot. */
  static boolean isComplaint(String text) {
    return has(COMPLAINT, text);
  }

  /** Whether it doubts or contradicts what was said before it. */
  static boolean disputes(String text) {
    String said = Words.unquoted(text);
    return has(CHALLENGE, said)
        || isComplaint(said)
        || (!isQuestion(said) && has(CONTRADICTION, said));
  }

  /** Whether it is worded as a correction. */
  static boolean corrects(String text) {
    return disputes(text) || has(PRESCRIPTION, text) || instructs(text);
  }

  /** Whether it says what the answer should say. */
  static boolean instructs(String text) {
    return has(INSTRUCTION, text);
  }

  static boolean isQuestion(String text) {
    return has(QUESTION, Words.unquoted(text).replaceAll("https?://\\S++", ""))
        || has(FURTHER, text);
  }

  /** "and yearly?", which means nothing without the turns before it. */
  static boolean isFollowUp(String text) {
    return has(FOLLOW_UP, text);
  }

  static boolean mayReferBack(String text) {
    return has(PRONOUN, text) || Words.of(text).count() <= 3;
  }

  /** "Can you answer this?": a question whose subject is in another message. */
  static boolean pointsElsewhere(String text) {
    return !hasContent(text) || isFollowUp(text) || has(PRONOUN, text) || has(POINTER, text);
  }

  static boolean namesEarlierAnswer(String text) {
    return has(EARLIER, text);
  }

  static boolean isThanks(String text) {
    return has(THANKS, text) && !has(FURTHER, text) && !isQuestion(text) && !disputes(text);
  }

  static boolean rephrases(String text) {
    return has(REPHRASING, text);
  }

  static boolean asksForFigure(String question) {
    return has(QUANTITY, question);
  }
}
