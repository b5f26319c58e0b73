package dev.evalsync.ingest.slack.reading;

import dev.evalsync.schemas.Texts;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A person's message, classified by what it does. It is a claim if any of its clauses states
 * something about the world, as opposed to the speaker, the bot or a plan.
 *
 * @param gist its clauses, other than those about the bot's fault or another subject
 * @param claim those of the clauses that state something
 */
record Remark(ThreadMessage message, Act act, String gist, String claim) {
  /** What a remark does. */
  enum Act {
    /** Thanks, agreement, a joke, or something that happened to the speaker. */
    CHATTER,
    /** What somebody will do or should do next. */
    PLAN,
    /** "That looks wrong", with nothing of what is right. */
    DOUBT,
    QUESTION,
    CLAIM,
    /** It takes back or amends an earlier claim by its author. */
    RETRACTION
  }

  private static final Pattern CLAUSE_END =
      Words.any(
          "(?<=[,.;!?:])\\s|(?<=[—。，、！？])|\\n| [-–] |(?<=wrong|outdated|incorrect) ",
          " (?=but |and (?:i|it|its|the)\\b|so i\\b|it['’]?s \\d)");
  private static final Pattern LEAD_IN =
      Words.any(
          "^\\W*+(?:(?:ok|okay|oh|ah+|hm+|yep|yeah|yes|ugh|oof|lol|lmao|wow|cool|great|nice|sweet|btw|just|and|but|so|also|then|now)\\W++){0,4}");

  static Remark of(ThreadMessage message) {
    String text = Texts.shorten(Words.unquoted(textOf(message)), Words.READ_CHARS);
    List<String> clauses =
        CLAUSE_END
            .splitAsStream(text)
            .filter(
                clause ->
                    Phrases.instructs(clause)
                        || !isAny(clause, Cue.ABOUT_THE_FAULT, Cue.OTHER_SUBJECT))
            .toList();
    String gist = String.join(" ", clauses);
    String claim = clauses.stream().filter(Remark::states).collect(Collectors.joining(" "));
    boolean asks = clauses.stream().anyMatch(clause -> isAny(clause, Cue.QUESTION));
    // A few loose words beside a question or an exclamation only lead up to it.
    boolean loose =
        ((asks && Words.topics(claim).size() < 3) || Cue.EXCLAMATION.isIn(text))
            && !(Phrases.isSpecific(claim) || Phrases.corrects(text) || Cue.PRONOUN.isIn(claim));
    if (!claim.isEmpty() && !loose && !Cue.DIGRESSION.isIn(text)) {
      return new Remark(message, Act.CLAIM, gist, claim);
    }
    Act other =
        clauses.stream().anyMatch(clause -> isAny(clause, Cue.PLAN)) ? Act.PLAN : Act.CHATTER;
    return new Remark(
        message, Phrases.disputes(gist) ? Act.DOUBT : asks ? Act.QUESTION : other, gist, "");
  }

  private static boolean states(String clause) {
    String said = Cue.FINDING.removeFrom(Cue.HEDGE.removeFrom(clause));
    return Phrases.instructs(said)
        ? !isAny(said, Cue.QUESTION)
        : Phrases.hasContent(said)
            && !isAny(said, Cue.QUESTION, Cue.PLAN, Cue.ABOUT_THE_SPEAKER, Cue.ABOUT_THE_BOT);
  }

  private static boolean isAny(String clause, Cue... cues) {
    String bare = LEAD_IN.matcher(clause.replaceAll("@\\w++", "")).replaceFirst("");
    return Stream.of(cues).anyMatch(cue -> cue.isIn(bare));
  }

  /** A message's text as a note. */
  static String textOf(ThreadMessage message) {
    return TraceLinks.withoutLinks(
        message.forEvalsync() ? Requests.withoutLead(message.text()) : message.text());
  }

  /** The remark as it reads when its author has made a claim before it. */
  Remark afterOwnClaim() {
    String text = message.text();
    boolean amends = Cue.SECOND_THOUGHT.isIn(text) && (informs() || act == Act.DOUBT);
    return amends || Cue.WITHDRAWAL.isIn(text) || Phrases.rephrases(text)
        ? new Remark(message, Act.RETRACTION, gist, claim)
        : this;
  }

  /** Its text, without the lines that it quotes from the answer. */
  String newTo(Exchange answer) {
    return Words.withoutQuotesOf(answer.answer(), textOf(message));
  }

  boolean has(Cue cue) {
    return cue.isIn(gist);
  }

  boolean isClaim() {
    return act == Act.CLAIM;
  }

  /** Whether it gives a fact or a figure, however it is worded. */
  boolean informs() {
    return isClaim() || !figures().isEmpty();
  }

  boolean isBy(String author) {
    return message.author().equals(author);
  }

  boolean hasAuthorOf(Remark other) {
    return isBy(other.message.author());
  }

  boolean isAfter(Remark other) {
    return message.isAfter(other.message);
  }

  Set<String> figures() {
    return Words.numbers(gist);
  }

  boolean isWordedAsCorrection() {
    return Phrases.corrects(message.text());
  }

  /** Whether it is worded as a correction, or says something specific on the answer's subject. */
  boolean corrects(Exchange answer) {
    boolean onSubject = answer.sharedTopics(claim) > 0;
    boolean specific = Phrases.isSpecific(claim);
    return isWordedAsCorrection()
        ? onSubject || specific || Phrases.instructs(claim)
        : onSubject && specific;
  }

  /** Whether it confirms the answer or its figures, and so may be about another answer. */
  boolean repeats(Exchange answer) {
    Set<String> figures = Words.numbers(textOf(message));
    boolean sameFigures = !figures.isEmpty() && Words.numbers(answer.answer()).containsAll(figures);
    boolean addsLittle =
        !Phrases.negates(gist) && Words.topics(gist).size() - answer.sharedTopics(gist) < 2;
    boolean confirms = has(Cue.CONFIRMATION) && !objects();
    return has(Cue.DEFENCE_OF_BOT)
        || ((confirms || (sameFigures && (addsLittle || has(Cue.AGREEMENT))))
            && !isWordedAsCorrection());
  }

  /** Whether it disputes what a person said, as opposed to what the bot said. */
  boolean doubts() {
    return has(Cue.DEFENCE_OF_BOT)
        || (Phrases.disputes(message.text()) && !Cue.ABOUT_THE_BOT.isIn(message.text()));
  }

  /** Whether it goes against the message before it, however mildly. */
  private boolean objects() {
    return doubts() || (act != Act.QUESTION && has(Cue.OBJECTION)) || (isClaim() && has(Cue.HEDGE));
  }

  /** "See the policy", with a link that no judge can follow. */
  boolean onlyLinks() {
    String rest = claim.replaceAll("https?://\\S++", "");
    return !rest.equals(claim)
        && Words.topics(rest).size() < 2
        && !Words.hasFigure(rest)
        && !Phrases.instructs(rest);
  }
}
