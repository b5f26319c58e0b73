package dev.evalsync.ingest.slack.reading;

import java.util.regex.Pattern;

/** Wordings that show what a remark, or a clause of it, is doing. Most are English. */
enum Cue {
  /** "Third time this week", "that page is stale": why the bot failed, not what is true. */
  ABOUT_THE_FAULT(
      "\\b(?:known issue|already (?:reported|flagged)|should have been (?:archived|updated))\\b",
      "\\b(?:(?:to|for|as|in) (?:the|a|our) (?:regression|eval|test)|evals|test case|the"
          + " prompt|hallucinat\\w+|PR #?\\d+)",
      "\\b(?:re-?index\\w*|indexing|out of date|(?:be|is|was) fixed(?: now)?\\W*$)",
      "\\b(?:\\d+(?:st|nd|rd|th)|second|third) time\\b",
      "\\b(?:got|gets|getting) (?:\\w+ ){1,3}wrong\\b",
      "\\bit(?:['’]?s| is)?(?: still)? (?:pull|read|cit|quot|pick|grabb)(?:ing|ed)\\b",
      "\\b(?:page|article|docs?|wiki|source)\\b.*\\b(?:old|ancient|stale|outdated|been updated|is"
          + " from|still says)\\b"),
  ABOUT_THE_BOT(
      "\\b(?:(?:ro|chat)?bot|answers?)\\b(?! (?:should|is:? (?!wrong)))",
      "\\bit (?:told|gave|keeps)\\b"),
  ABOUT_THE_SPEAKER(
      "^(?:i(?! (?:always|usually|use|need (?:it|them)))|im|ive|me|my(?! team)|mine|had|same)\\b",
      "^(?:not sure|no (?:idea|clue|rush|worries|problem)|til|glad|happy to|late to)\\b",
      "^(?:sorry(?! (?:it|that|we|they|you|there|no)\\b)|apologies|thanks?|thx)\\b",
      "^this is (?:a|an|so|pretty|really|why) |\\b(?:could|would) have\\b",
      "\\b(?:good (?:thing|to know|catch|question)|(?:that|this)(?: would)? explains?)\\b",
      "\\b(?:news to me|a (?:mess|pain|nightmare|joke)|comes? up a lot|we get a lot)\\b",
      "\\bcustomers? (?:ask|complain|hit)|\\b(?:ich|mir|je|ik|voy a|vou)\\b|\\bj['’]"),
  OTHER_SUBJECT(
      "\\b(?:unrelated|off[ -]topic|brb|afk|in a meeting)\\b",
      "^(?:the )?(?:stand-?up|lunch (?:anyone|in \\d))"),
  PLAN(
      "^(?:(?:\\w+ i|i|we)(?:['’]ll| will|['’]?m going to| am going to)|ill|will|gonna)\\b",
      "^(?:let me|let['’]?s|lemme|on it|omw|cc|one sec|give me)\\b",
      "^(?:done|fixed|updated|logged|pinged|filed|opened|added|raised)\\b|^(?:sent|gave|\\w+ed)"
          + " you\\b",
      "^(?:look|check|fil|add|flagg|escalat|ping|loop|send|tell|updat|fix|do|ask|forward)ing(?:"
          + " (?:it|that|this|them|in|into|with|now|the|a|to)\\b|\\W*$)",
      "\\b(?:someone|somebody|we) (?:should|needs? to) (?:\\w+ly"
          + " )?(?:fix|update|get|review|look|add|tell)\\b",
      "^(?:please |pls )?(?:hold (?:on|off)|don['’]?t \\w+ (?:that|this|it)\\b.*\\b(?:yet|for"
          + " now))\\b",
      "\\b(?:would|might|will|should) know\\b|\\w can (?:confirm|help|tell you)\\b",
      "\\b(?:dm|ping) me\\b|^\\w+ing (?:you\\b|(?:\\w+ ){0,3}now\\W*$)|\\b(?:call|find|see|message)"
          + " me\\b"),
  /**
   * A whole message that is no claim: "also, please…", "same here, …", "brb, 10 min", or one that
   * is struck out.
   */
  DIGRESSION(
      "^\\W*(?:also|and)\\b.*\\b(?:please|pls)\\b|^\\W*(?:same here|me too)\\b|^~.*~$",
      "^\\W*(?:brb|afk|one sec|in a meeting|[io]n a call)\\b.{0,25}$"),
  QUESTION(
      "[?？]\\W*$|¿|^(?:any(?:one|body) (?:know|else|want|up|\\w+ing)|who['’]?s)\\b",
      "^(?:how|what|when|where|who|why)(?: \\w+)? (?:do|does|did|is|are|can|about)\\b",
      "^(?:is|are|does|did|can|could) (?:you|we|i|it|that|this|there|anyone|someone)\\b"),
  EXCLAMATION(
      "^\\W*(?:ugh|wow|oof|omg)\\b|\\b(?:lol|lmao|(?:ha|ja){2,9})\\b",
      ":(?:joy|laughing|rofl|rolling_on_the_floor_laughing):|[😂🤣]"),
  THANKS("\\b(?:thanks|thank you|thx|ty|cheers|danke|merci|gracias|grazie|obrigad[oa]|bedankt)\\b"),
  HEDGE(
      "\\bi(?: (?:think|thought|believe|guess|heard|was told)|['’]?d say)\\b",
      "\\b(?:maybe|probably|iirc|afaik|(?:i['’]?m )?(?:pretty|fairly) sure)\\b"),
  /** Its author has looked the matter up. */
  FINDING(
      "\\b(?:i )?(?:just )?(?:checked|tested|confirmed(?= )|found(?= it| out| them))\\b",
      "\\bturns out\\b|\\b(?:page|docs?|handbook|policy|contract) says\\b"),
  /** "It's 16": the subject is in an earlier message. */
  PRONOUN(
      "^\\W*(?:\\w+\\W+)?(?:it|its|that|thats|they|theyre|we|there|theres|you|es|das|c['’]est)\\b"),
  AGREEMENT(
      "^\\s*(?::?\\+1|\\^)|^\\W*(?:yes|yep|yup|yeah|correct|right|exactly|genau|oui|sí)\\b",
      "^\\W*(?:agreed?|confirmed|can confirm|that['’]?s (?:right|correct)|what \\S+ said)\\b"),
  CONFIRMATION(
      "^\\W*(?:(?:yes|yep|yeah)\\W+)?(?:(?:that|this)(?:['’]?s| is) (?:right|correct)|correct)\\b"),
  DEFENCE_OF_BOT(
      "\\b(?:bot|answer|ai)(?:['’]s| is| was| has it| got it) (?:\\w+ )?(?<!not"
          + " )(?:right|correct)\\b"),
  ADDITION(
      "^\\W*(?:\\w+\\W+)?(?:and|also|plus|but|only|except|unless|because|so|or)\\b",
      "^\\W*(?:und|nur|et|uniquement|seulement|y|solo)\\b"),
  OBJECTION(
      "^\\W*(?:hm+|no|nope|nah|nein|non|não|nee|wait|really)\\b(?!"
          + " (?:worries|problem|rush|idea|wonder|way))",
      "\\b(?:but|(?:al)?though|tho|except|correction|unless|depends|aber|mais|pero|sauf)\\b",
      "\\b(?:used to|no longer|any ?more)\\b"),
  /** "That doesn't work either", "but my contract says…" */
  FAILURE(
      "(?:n['’]t|[sdo]nt|not) (?:work|there)|\\bstill (?:fail|get|no|the same|broken|\\d)|\\btried"
          + " (?:that|it)\\b",
      "\\b(?:either|same error)\\W*$|^\\W*that(?: one)? \\w+s too\\b",
      "\\b(?:says|shows|told me)\\b.*\\bthough\\b|\\bbut\\b.*\\b(?:says|shows|told me)\\b"),
  /** It amends what its author said, if anything follows it. */
  SECOND_THOUGHT(
      "^\\*[^*]+$|\\d\\*|^\\W*(?:hm+|or|err?|make that|pardon|perdón|quatsch)\\b",
      "^\\W*(?:(?:oh|no)\\W+)?(?:sorry|oops|whoops|wait|edit|correction|actually)\\b",
      "\\b(?:typo|amend)\\b|\\d.{0,40}\\b(?:sorry|oops)\\b"),
  WITHDRAWAL(
      "\\b(?:scratch that|never ?mind|nvm|ignore (?:me|that|my)|disregard|take (?:that|it)"
          + " back)\\b",
      "\\b(?:you(?:['’]?re| are) (?:\\w+ )?right|my (?:bad|mistake)|stand corrected|i was"
          + " wrong)\\b",
      "^\\W*(?:ah|oh)\\W+(?:right|true|yes|yeah|wait)\\b");

  private final Pattern pattern;

  Cue(String... alternatives) {
    this.pattern = Words.any(alternatives);
  }

  boolean isIn(String text) {
    return Words.has(pattern, text);
  }

  String removeFrom(String text) {
    return pattern.matcher(text).replaceAll("");
  }
}
