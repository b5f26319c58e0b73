package dev.evalsync.ingest.slack.reading;

import dev.evalsync.schemas.Texts;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What the wording of a message hints at. The phrases are English, so they only ever narrow down
 * what the thread's structure allows; where none applies, the result is a draft.
 */
public final class Phrases {
  private static final int READ_CHARS = 2_000;
  private static final Pattern NOT_WORDS =
      Pattern.compile("(?m)^>.*$|:[\\w+-]{1,60}:|@[\\w.-]++|\\+1\\b|['’]");
  private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{N}]++");

  /** A message of only these words neither asks nor tells anything. */
  private static final Set<String> SOCIAL =
      Texts.words(
          """
          a about afternoon ah all also am an and answer any anybody anyone appreciate appreciated as ask asked asking awesome been
          btw bump cc cheers cool curious danke day everyone eyes folks follow following for fyi good got gracias great guys ha had haha
          has have hear hello help helpful helps here hey hi i id im in interested interesting is issue it ive just k keen know like
          lol lot love makes many me merci morning much need needed neat nice noted of oh ok okay on one perfect ping please pls plus
          problem question quick same see sense so sounds sub subscribe subscribing super team thank thanks that thats the there this
          thread thx to too ty update updates very wanted want was watching we well will wondered wondering would wow you\
          """);

  /** With the social words, these make up complaints, agreement and requests to file. */
  private static final Set<String> WITHOUT_FACT =
      Texts.words(
          """
          accurate actually add again agent agree agreed ai another are assistant at bad be bot broken bug but by can cant capture case catch
          certain chatbot check come completely confirm confirmed correct could dataset definitely did didnt do does doesnt dont double doubt eval
          evals exactly false file filing from garbage getting gets hallucinated hallucinating hallucination hm hmm hmmm how huh idea inaccurate incorrect indeed into isnt its
          link log look looks made make my nah no nonsense nope not now odd off oops or our out outdated pretty quite really record regression
          reply response right row run said save says seem seems should somebody someone sorry sound still strange suite sure test tests think thought
          totally trace track true try turn ugh uh um up us useless verify wait weird what whoa why with wrong yeah yep yes yikes your youre yup\
          """);

  private static final String SYSTEM =
      "(?:the|our|this) (?:\\w+ )?(?:bot|chatbot|agent|assistant|model|llm|ai)";
  private static final String FAULT =
      "(?:wrong|incorrect|inaccurate|outdated|out of date|false|nonsense|garbage|useless|made"
          + " up|not (?:quite )?(?:right|correct|true))";
  private static final Pattern COMPLAINT =
      any(
          "\\b"
              + SYSTEM
              + " (?:\\w+"
              + " ){0,2}(?:said|says?|told|tell|gave|got|keeps?|claim\\w*|answered|thinks?|made|making|invent\\w+|fail\\w*|broken|down|off|"
              + FAULT
              + ")\\b",
          "^\\W*(?:\\w+\\W+){0,2}(?:that|this|it|you)(?: answer)?(?:['’]?s|['’]re| is| are| was|"
              + " looks| seems) (?:\\w+ )?"
              + FAULT
              + "\\b",
          "\\b(?:wrong|bad|incorrect) answers?\\b|\\bhallucinat(?:ed|ing)\\b|\\bshould(?:['’]ve|"
              + " have) (?:said|answered)\\b");
  private static final Pattern CHALLENGE =
      any(
          "\\b(?:are )?(?:you|u) (?:sure|certain)\\b|\\bdouble[ -]?check|\\bis that"
              + " (?:right|correct|true)|^\\W*really\\W*$|\\bi thought\\b",
          "\\b(?:doesn|don|isn|can)['’]?t (?:look|seem|sound|think|be)?"
              + " ?(?:right|correct|true|so)\\b|\\b(?:is|should|was)n['’]?t (?:it|that|this)\\b",
          "\\bcan you confirm\\W*$|^\\W*sources?\\W*$|\\bwhere did you get\\b|\\bhow do you"
              + " know\\b");
  private static final Pattern CONTRADICTION =
      any(
          "^\\W*(?:(?:hm+|um|uh|oh|wait|sorry)\\W+)?(?:(?:no|nope|nah|nein|non)(?:\\s*[,.!:—–-]|$|"
              + " (?:it|its|that|thats|they|we|you|there)\\b)|not"
              + " (?:quite|true|really|any)|wrong|incorrect|correction)",
          "\\bactually\\b|\\b(?:is|are|['’]s) " + FAULT + "\\b");
  private static final Pattern PRESCRIPTION =
      any(
          "\\b(?:should(?:n['’]t| not)?(?: have)?|must(?: not)?|needs? to|supposed to)"
              + " (?:be|been|say|said|mention|answer|tell|told|cite|link|refuse|ask|point|name|include|give)",
          "\\b(?:correct|right|real) (?:\\w+ )?is\\b|\\binstead\\b|\\bno longer\\b|\\bany"
              + " ?more\\b|, not\\b");
  private static final Pattern NEGATION = any("\\b(?:not|no|never|only|cannot)\\b|n['’]t\\b");
  private static final Pattern BARE_DOUBT =
      any(
          "(?:\\bnot|n['’]t) (?:\\w+ ){0,3}(?:right|correct|true|sure|accurate)\\b|\\bdon['’]t"
              + " (?:think|know)\\b|^\\W*no\\b");
  private static final Pattern INSTRUCTION =
      any(
          "\\b(?:should|must|needs to|supposed to)(?:n['’]t| not| never)?(?: have|['’]ve)?"
              + " (?:say|said|mention|answer|told|cite|refuse|decline|ask|point)");
  private static final Pattern HEDGE =
      any(
          "\\bi (?:think|thought|believe|guess)\\b|\\b(?:maybe|probably|iirc|afaik|not sure|pretty"
              + " sure)\\b|\\?\\W*$");
  private static final Pattern PLAN =
      any(
          "^\\W*(?:(?:ok|okay|thanks|thx|yep|yeah|ugh|sorry|good catch|got"
              + " it)\\W+){0,3}(?:(?:i|we)(?:['’]ll| will|['’]m going to| am going to)|let"
              + " me|let['’]s|will|on"
              + " it|looking|checking|filing|filed|opened|adding|added|flagging|escalating|raised|pinging|cc)\\b");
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
  private static final Pattern ABOUT_IT =
      any("^\\W*(?:\\w+\\W+)?(?:it|its|that|thats|they|we|there)\\b");
  private static final Pattern SHORT_ANSWER =
      any(
          "^\\W*(?:(?:yes|no|actually)\\W+)?(?:we|they|there) (?:do|can|is|are)(?:n?['’]?t|"
              + " not)?\\b(?! (?:need|know|think))");
  private static final Pattern AFFIRMATION =
      any("^\\W*(?:correct|right|yes|yep|yeah|exactly|confirmed|that['’]?s (?:right|correct))\\b");
  private static final Pattern ABOUT_THE_FAULT =
      any(
          "\\b(?:regression|evals?|test (?:case|suite)|the prompt|hallucinat\\w+|wrong"
              + " again|(?:be|is|was) fixed(?: now)?(?=\\W*$)|PR #?\\d+)\\b",
          "\\b(?:\\d+(?:st|nd|rd|th)|second|third) time\\b|\\b(?:got|gets|getting) (?:\\w+"
              + " ){1,3}wrong\\b");
  private static final Pattern FOUND =
      any(
          "^(?:\\W|:\\w+:){0,9}(?:found|reading|read) \\d+ (?:\\w+"
              + " )?(?:doc\\w*|sources?|articles?|pages?|results?)\\W*$");
  private static final Pattern REPHRASING = any("\\bi meant?\\b|\\bi was asking\\b|\\bi asked\\b");
  private static final Pattern CONCESSION =
      any(
          "\\byou(?:['’]re| are) (?:\\w+ )?(?:right|correct)\\b|\\bmy"
              + " (?:mistake|bad|apologies)\\b|\\bgood catch\\b|\\bstand corrected\\b|\\bi was"
              + " wrong\\b",
          "\\bthank(?:s| you) for (?:the |your"
              + " )?(?:correct|point|catch|flag|feedback)|\\b(?:apolog\\w+|sorry) (?:for|about)"
              + " (?:the|that|my)\\b|^\\W*(?:apologies|correction)\\b");
  private static final Pattern WITHDRAWAL =
      any(
          "\\b(?:scratch that|never ?mind|nvm|ignore (?:me|that)|disregard|i take (?:that|it)"
              + " back)\\b",
          "^\\W*(?:ah|oh)\\W+(?:right|true|yes|yeah)\\b");
  private static final Pattern SECOND_THOUGHT =
      any(
          "^(?:\\W|:\\w+:){0,9}(?:actually|oops|wait,|sorry,|edit:|update:|i misspoke|let me"
              + " correct)");
  private static final Pattern APOLOGY_FOR_DELAY =
      any(
          "^(?:\\W|:\\w+:){0,9}(?:sorry|apologies|thanks|thank you) for (?:the |your"
              + " )?(?:delay|wait\\w*|patience)\\W*");
  private static final Pattern OUTDATING =
      any(
          "\\b(?:used to|no longer|any ?more|(?:that|it) was (?:true|before|the"
              + " old)|(?:that|it|we)(?: has| have)? changed)\\b");
  private static final Pattern PLEASANTRY =
      any(
          "^\\W*(?:you(?:['’]re| are) (?:\\w+ )?welcome|glad|happy to|no problem|no worries|any"
              + " ?time|my pleasure)\\b");
  private static final Pattern LEAD_IN =
      any(
          "^\\W*(?:sure|of course|happy to|(?:it|that) depends|i can (?:help|check)|i need|to"
              + " (?:help|answer|check)|let me|sorry)\\b");
  private static final Pattern REQUEST =
      any("^\\W*(?:please (?:tell|give|provide|share|specify|send)|(?:tell|give|send) me)\\b");
  private static final Pattern PROGRESS =
      any(
          "^(?:\\W|:\\w+:){0,9}(?:(?:sure|ok|okay|got"
              + " it|thanks|hi|hello)\\W+)?(?:thinking|searching|looking|checking|working"
              + " on|generating|typing|on it|let me (?:check|look|search|see|find)|(?:one|just"
              + " a|give me a) (?:moment|sec|second|minute)|hang on|hold on)\\b[^.!\\d]{0,60}[.!…_*"
              + " ]*(?::\\w+:)?$");
  private static final Pattern NOTICE =
      any(
          "\\b(?:ticket|issue|case|incident|request|(?-i:[A-Z]{2,10}-\\d+))\\b[^.\\n"
              + "]{0,50}\\b(?:opened|created|logged|filed|assigned|received|escalated|closed|resolved|updated)\\b",
          "\\b(?:opened|created|logged|filed|assigned|received|escalated|linked|new)\\b[^.\\n"
              + "]{0,25}\\b(?:ticket|issue|case|incident|request|(?-i:[A-Z]{2,10}-\\d+))\\b",
          "\\b(?:get back to you|be with you|will (?:respond|reply|be in touch|follow up)|has been"
              + " notified|marked (?:as"
              + " )?(?:resolved|solved|done))\\b|\\b(?:assignee|priority):|^\\W*(?:reminder:|assigned"
              + " to)|\\b(?:build|deploy\\w*) \\S+ (?:passed|failed|finished|succeeded)");
  private static final Pattern FOOTER =
      any(
          "^(?:\\W|:[\\w+-]+:){0,9}(?:(?:was|is|did) (?:this|that|my|the)(?: \\w+)?"
              + " (?:helpful|useful|help|answer your question)\\b|(?:rate|how was)"
              + " (?:this|my)|react with|powered by|generated by|ai[ -]generated|(?:ai|i) can make"
              + " mistakes|(?:is there )?anything else)");
  private static final Pattern TOOL =
      any(
          "^\\s*(?:jira(?: cloud| service"
              + " management)?|zendesk|pagerduty|opsgenie|datadog|sentry|github|gitlab|linear|asana|servicenow|giphy|polly|zoom|google"
              + " (?:drive|calendar))\\s*$");
  private static final Pattern NUMBER = Pattern.compile("\\d++(?:[.,]\\d++)?");
  private static final Pattern SPECIFIC =
      Pattern.compile("\\d|`|https?://|\\w@\\w|[\\p{Ll},] \\p{Lu}\\p{L}");
  private static final Pattern OPENER =
      Pattern.compile(
          "$|\\P{Ll}|(?:it|its|that|thats|this|the|you|your|we|i|my|no|nope|not|yes|hi|hey|hm+|thanks|please|pls|actually|fyi|how|what|whats|when|where|which|who|why|any|quick|tell|show|question|expected|answer)\\b|[^.!\\n"
              + "]{0,300}\\?");
  private static final Pattern NOTE_LEAD =
      Pattern.compile(
          "(?i)^(?:(?:please |pls |can you |could you )?(?:file|add|log|track|save)"
              + " (?:this|that|it)[a-z ]{0,30}[,.:;?!—–-]+\\s+)?(?:(?:(?:change|set|update) )?the"
              + " note (?:should (?:say|be|read)|is|to)(?: that)?:? )?");
  private static final Pattern FILING =
      any("\\b(?:file|add|log|track|save|capture|record|test|try again)\\b");
  private static final Pattern HELP =
      any(
          "^\\W*(?:help|status|hi|hello)\\W*$|\\bwhat (?:do|can|else do) you"
              + " (?:need|want|do)\\b|\\bwhat (?:should i do|now|is missing)\\W*$|\\bhow do(?:es)?"
              + " (?:you|this|it) work\\W*$");
  private static final Pattern DISCARD =
      any(
          "^\\W*(?:(?:please|pls|oops|sorry|can you|could"
              + " you)\\W+){0,2}(?:discard|delete|remove|undo|cancel)(?: (?:this|that|it|the))?(?:"
              + " (?:one|row|test|draft|incident))?(?:\\W+(?:please|pls|thanks))?\\W*$");

  private Phrases() {}

  private static Pattern any(String... alternatives) {
    return Pattern.compile(String.join("|", alternatives), Pattern.CASE_INSENSITIVE);
  }

  private static boolean has(Pattern pattern, String text) {
    return pattern.matcher(Texts.shorten(text, READ_CHARS)).find();
  }

  /** The text without the lines that it quotes. */
  private static String unquoted(String text) {
    return text.replaceAll("(?m)^>.*$", "").strip();
  }

  private static Stream<String> words(String text) {
    String bare = NOT_WORDS.matcher(Texts.shorten(text, READ_CHARS)).replaceAll("");
    return WORD.matcher(bare.toLowerCase(Locale.ROOT)).results().map(MatchResult::group);
  }

  /** The stems of the words that say what the text is about. */
  static Set<String> topics(String text) {
    return words(text)
        .filter(word -> !SOCIAL.contains(word) && !WITHOUT_FACT.contains(word))
        .map(
            word ->
                word.replaceFirst("(?<=\\p{L}{3})(?:ly|ing|ed|s)$", "")
                    .replaceFirst("(?<=\\p{L}{3})e$", ""))
        .collect(Collectors.toSet());
  }

  static Set<String> numbers(String text) {
    return NUMBER
        .matcher(NOT_WORDS.matcher(text).replaceAll(""))
        .results()
        .map(MatchResult::group)
        .collect(Collectors.toSet());
  }

  /** "following", "thanks!", an emoji. */
  static boolean isChatter(String text) {
    return words(text).allMatch(SOCIAL::contains);
  }

  /** Whether it says more than chatter, "that looks wrong" or "file this". */
  public static boolean hasContent(String text) {
    return !topics(text).isEmpty() || has(PRESCRIPTION, text) || has(SHORT_ANSWER, text);
  }

  /** Whether it has a number, a name, code, a link or a negation, as corrections do. */
  static boolean isSpecific(String text) {
    return givesDetail(text) || negates(text);
  }

  static boolean givesDetail(String text) {
    return has(SPECIFIC, NOT_WORDS.matcher(text).replaceAll(""));
  }

  static boolean affirms(String text) {
    return has(AFFIRMATION, text);
  }

  static boolean negates(String text) {
    return has(NEGATION, BARE_DOUBT.matcher(unquoted(text)).replaceAll(""));
  }

  /** "It's 16": a sentence whose subject is in the message before it. */
  static boolean opensWithPronoun(String text) {
    return has(ABOUT_IT, text);
  }

  /** Whether it is about a bot's answer, and so is no question for that bot. */
  static boolean isComplaint(String text) {
    return has(COMPLAINT, text);
  }

  /** Whether it doubts or contradicts what was said before it. */
  static boolean disputes(String text) {
    String said = unquoted(text);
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

  static boolean isHedged(String text) {
    return has(HEDGE, text);
  }

  /** "I'll look into it": what somebody will do, not what is true. */
  static boolean isPlan(String text) {
    return has(PLAN, text);
  }

  /**
   * The text without its clauses about the fault itself, such as "wrong again" or "adding a test
   * case".
   */
  static String withoutTalkOfFault(String text) {
    return clauses(text, clause -> !has(ABOUT_THE_FAULT, clause) || instructs(clause));
  }

  /** The text without its clauses about what somebody will do. */
  static String withoutPlans(String text) {
    return clauses(text, clause -> !isPlan(clause));
  }

  private static String clauses(String text, Predicate<String> kept) {
    return Stream.of(text.split("(?<=[,.;!?—])(?=\\s)"))
        .filter(kept)
        .collect(Collectors.joining())
        .strip();
  }

  /** "See the policy", with a link that no judge can follow. */
  static boolean onlyLinks(String text) {
    String rest = text.replaceAll("https?://\\S++", "");
    return !rest.equals(text)
        && topics(rest).size() < 2
        && numbers(rest).isEmpty()
        && !instructs(rest);
  }

  static boolean isQuestion(String text) {
    return has(QUESTION, unquoted(text).replaceAll("https?://\\S++", "")) || has(FURTHER, text);
  }

  /** "and yearly?", which means nothing without the turns before it. */
  static boolean isFollowUp(String text) {
    return has(FOLLOW_UP, text);
  }

  static boolean mayReferBack(String text) {
    return has(PRONOUN, text) || words(text).count() <= 3;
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

  static boolean concedes(String reply) {
    return has(CONCESSION, reply);
  }

  /** Whether a person takes back what they said. */
  static boolean withdraws(String text) {
    return concedes(text) || has(WITHDRAWAL, text);
  }

  /** Whether a bot's further message takes back the one before it. */
  static boolean correctsItself(String reply) {
    return withdraws(withoutApology(reply)) || has(SECOND_THOUGHT, reply);
  }

  private static String withoutApology(String reply) {
    return APOLOGY_FOR_DELAY.matcher(reply).replaceFirst("");
  }

  /** Whether it says that something has ceased to be true. */
  static boolean outdates(String text) {
    return has(OUTDATING, text);
  }

  static boolean isPleasantry(String reply) {
    return has(PLEASANTRY, reply);
  }

  /** Whether a bot's reply only asks for more, and answers nothing. */
  static boolean onlyAsks(String reply) {
    Predicate<String> asks = sentence -> sentence.contains("?") || has(REQUEST, sentence);
    List<String> sentences = List.of(reply.split("(?<=[.!?])\\s+"));
    return sentences.stream().anyMatch(asks)
        && sentences.stream()
            .allMatch(asks.or(Phrases::isChatter).or(sentence -> has(LEAD_IN, sentence)));
  }

  /** "Searching…" */
  static boolean isProgress(String reply) {
    return has(PROGRESS, withoutApology(reply)) || has(FOUND, reply);
  }

  /** "Ticket SUP-41 was opened" */
  static boolean isNotice(String reply) {
    return reply.length() < 400 && has(NOTICE, reply);
  }

  /** "Was this helpful?" */
  static boolean isFooter(String text) {
    return text.length() < 160 && has(FOOTER, text);
  }

  static boolean namesTool(String botName) {
    return Stream.of(botName.split("\n", -1)).anyMatch(name -> has(TOOL, name));
  }

  /** Whether the text after a mention is a sentence without it. */
  static boolean opensSentence(String text) {
    return OPENER.matcher(text).lookingAt();
  }

  /** The note in a message to evalsync, without a lead such as "the note should say". */
  public static String withoutLead(String text) {
    return NOTE_LEAD.matcher(text).replaceFirst("");
  }

  public static boolean asksForHelp(String text) {
    return has(HELP, text);
  }

  /** Whether it asks evalsync something other than to file, and gives no fact. */
  public static boolean isOtherQuestion(String text) {
    return text.strip().endsWith("?")
        && !has(FILING, text)
        && numbers(text).isEmpty()
        && !corrects(text);
  }

  public static boolean asksToDiscard(String text) {
    return has(DISCARD, text);
  }
}
