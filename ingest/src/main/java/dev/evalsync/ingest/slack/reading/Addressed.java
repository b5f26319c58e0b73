package dev.evalsync.ingest.slack.reading;

import dev.evalsync.ingest.slack.transport.Mrkdwn;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A message's markup without the mentions that only say whom it is for.
 *
 * @param addressees the users that it is addressed to, and the bots that it mentions
 */
record Addressed(String markup, Set<String> addressees) {
  private static final String GREETING =
      "(?i:(?:hi|hey|hello|morning|good morning|hallo|hola|bonjour|salut|oi|ciao)(?:"
          + " (?:team|all|folks|everyone|there))?(?:[,!. ]|:[\\w-]++:){1,6})?";
  private static final Pattern OPENING =
      Pattern.compile("^(" + GREETING + ")((?:\\s*+<@[^<>]++>[,:!]?){1,10})\\s*+(?:[-–—] )?");
  private static final Pattern CALL =
      Pattern.compile("(?<=[,.:!?]\\s|\\n)(<@[^<>]++>)[,:]? *+|(<@[^<>]++>)$");
  private static final Pattern SENTENCE =
      Pattern.compile(
          "$|[\\P{Ll}&&[^(]]|(?:it|its|that|thats|this|the|you|your|we|i|my|no|nope|not|yes|hi|hey|hm+|thanks|please|pls|actually|fyi|how|what|whats|when|where|which|who|why|any|quick|tell|show|question|expected|answer)\\b|[^.!\\n"
              + "]{0,300}\\?");
  private static final Pattern PREDICATE =
      Pattern.compile(
          "(?:is|was|has|had|will|would|can|should|and|said|\\w+s"
              + " (?:it|them|that|those|these|the|all))\\b|['’]s");

  /**
   * {@code bots} are the user ids of the thread's bots, and {@code speakers} of those who wrote
   * before.
   */
  static Addressed of(String markup, Set<String> bots, Set<String> speakers) {
    Set<String> addressees = new HashSet<>(Mrkdwn.mentions(markup));
    addressees.retainAll(bots);
    String text = markup;
    Matcher opening = OPENING.matcher(markup);
    if (opening.find()) {
      List<String> named = Mrkdwn.mentions(opening.group(2));
      String rest = markup.substring(opening.end());
      boolean haveSpoken = speakers.containsAll(named);
      // In "@Ivan approves it" the mention is the subject, and the sentence needs it.
      if (bots.containsAll(named)
          || !opening.group(1).isEmpty()
          || (!opening.group(2).endsWith(">") && (speakers.isEmpty() || haveSpoken))
          || SENTENCE.matcher(rest).lookingAt()
          || (haveSpoken && !PREDICATE.matcher(rest).lookingAt())) {
        addressees.addAll(named);
        text = rest;
      }
    }
    text =
        CALL.matcher(text)
            .replaceAll(call -> bots.containsAll(Mrkdwn.mentions(call.group())) ? "" : "$0");
    return new Addressed(text, addressees);
  }
}
