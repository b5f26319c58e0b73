package dev.evalsync.ingest.slack.reading;

import dev.evalsync.schemas.Texts;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Splits a text into words, and tells those that carry a subject from those that do not. */
final class Words {
  static final int READ_CHARS = 2_000;
  private static final Pattern QUOTED_LINE = Pattern.compile("(?m)^>.*$");
  private static final Pattern NOT_WORDS =
      Pattern.compile("(?m)^>.*$|:[\\w+-]{1,60}:|@[\\w.-]++|\\+1\\b|['’]");

  /** Chinese and Japanese have no spaces, so each ideograph counts as a word. */
  private static final Pattern WORD = Pattern.compile("\\p{IsHan}|\\p{N}++|[\\p{L}&&\\P{IsHan}]++");

  /** Cutting words to this length is a rough stemmer for any language. */
  private static final int STEM_CHARS = 5;

  private static final Pattern ENDING = Pattern.compile("(?<=\\p{L}{3})(?:ly|ing|ed|s)$");
  private static final Pattern SILENT_E = Pattern.compile("(?<=\\p{L}{3})e$");
  private static final Pattern ONE_LETTER = Pattern.compile("\\p{IsLatin}");
  private static final Pattern DRAWN_OUT = Pattern.compile("(\\p{L})\\1{2,}+");
  private static final Pattern NUMBER = Pattern.compile("\\d++(?:[.,]\\d++)?");
  private static final Pattern DETAIL =
      Pattern.compile("\\d|`|https?://|\\w@\\w|\\b\\p{Lu}{3,5}\\b|[\\p{Ll},] \\p{Lu}\\p{L}| > ");

  /** "One" is left out, because it is more often a pronoun. */
  private static final List<String> FROM_TWO =
      List.copyOf(Texts.words("two three four five six seven eight nine ten eleven twelve"));

  /** A message of only these words neither asks nor tells anything. */
  private static final Set<String> SOCIAL =
      Texts.words(
          """
          a about afternoon ah ahh all also am an and answer any anybody anyone appreciate appreciated as ask asked
          asking awesome been btw bump cc cheers cool curious day evening everyone eyes folks follow following for fyi good
          got great guys ha had haha has have hear hello help helpful helps here hey hi i id im in interested
          interesting is issue it ive just k keen know like lol lot love makes many me morning much need needed neat
          nice noted of oh ok okay on one ooh perfect ping please pls plus problem question quick same see sense so sounds
          sub subscribe subscribing super team thank thanks that thats the there this thread thx to too ty update
          updates very wanted want was watching we well will wondered wondering would wow you
          greetings gm heya hiya howdy yo abend bedankt boa bom bonjour bonsoir buenas buenos ciao danke dia dir días
          gracias grazie guten hallo hola merci moin morgen obrigada obrigado olá salut tarde tardes zusammen
          """);

  /**
   * With the social words, these make up complaints, agreement, exclamations and requests to file.
   */
  private static final Set<String> WITHOUT_FACT =
      Texts.words(
          """
          accurate actually add again agent agree agreed ai another are assistant at bad be bot broken bug but by can
          cant capture case catch certain chatbot check come completely confirm confirmed correct could dataset
          definitely did didnt do does doesnt dont double doubt eval evals exactly false file filing from garbage
          getting gets hallucinated hallucinating hallucination heres hm hmm how huh idea ideas inaccurate incorrect indeed
          into isnt its link log look looks made make my nah no nonsense nope not now odd off oops or our out outdated
          pretty quite really record regression reply response right row run said save says seem seems should somebody
          someone sorry sound still strange suite sure test tests think thought thoughts totally trace track true try turn ugh
          uh um up us useless verify wait weird what whoa why with wrong yeah yep yes yikes your youre yup
          amazing anytime argh both careful classic concerning confusing damn dangerous done embarrassing even ever
          funny gotcha hold if kk legend lifesaver lmao misleading np omg oof ouch phew rip sadly scary shame stop
          sweet than them then they though unfortunately way welcome welp which while wild mdr wish worries wtf yay
          after before more most note nvm some something theres these theyre those were when where who
          """);

  /** The commonest words of that kind in German, Dutch, French, Spanish, Portuguese and Italian. */
  private static final Set<String> FOREIGN_WITHOUT_FACT =
      Texts.words(
          """
          aber antwort auch das dem den der die ein eine es falsch für genau gern gerne gut ist ja leider mit nein
          nicht schon sind so stimmt und veraltet vielen dank von zu dat een fout het klopt nee niet van
          bon c ça ce d de des du en est et faux l la le les n ne non oui pas pour que réponse un une
          al claro con correcto del el eso esto está incorrecto las los mal nada para por respuesta se si sí una vale y
          da é errado isso não o os um uma valeu che di è il per sbagliato
          """);

  private Words() {}

  static Pattern any(String... alternatives) {
    return Pattern.compile(String.join("|", alternatives), Pattern.CASE_INSENSITIVE);
  }

  static boolean has(Pattern pattern, String text) {
    return pattern.matcher(Texts.shorten(text, READ_CHARS)).find();
  }

  /** The text without the lines that it quotes. */
  static String unquoted(String text) {
    return QUOTED_LINE.matcher(text).replaceAll("").strip();
  }

  static boolean hasQuote(String text) {
    return has(QUOTED_LINE, text);
  }

  /**
   * The text without the lines that it quotes from {@code source}, and with its other quotations.
   */
  static String withoutQuotesOf(String source, String text) {
    return Texts.shorten(text, READ_CHARS)
        .lines()
        .filter(line -> !line.startsWith(">") || !source.contains(line.substring(1).strip()))
        .map(line -> line.startsWith(">") ? line.substring(1) : line)
        .collect(Collectors.joining("\n"));
  }

  /** The text without quoted lines, emoji and mentions. */
  static String bare(String text) {
    return NOT_WORDS.matcher(Texts.shorten(text, READ_CHARS)).replaceAll("");
  }

  static Stream<String> of(String text) {
    return WORD.matcher(bare(text).toLowerCase(Locale.ROOT)).results().map(MatchResult::group);
  }

  /** The stems of the words that say what the text is about. */
  static Set<String> topics(String text) {
    return of(text)
        .filter(word -> isTopic(word) && isTopic(DRAWN_OUT.matcher(word).replaceAll("$1")))
        .map(word -> ENDING.matcher(word).replaceFirst(""))
        .map(stem -> SILENT_E.matcher(stem).replaceFirst(""))
        .map(stem -> stem.substring(0, Math.min(stem.length(), STEM_CHARS)))
        .collect(Collectors.toSet());
  }

  private static boolean isTopic(String word) {
    return !ONE_LETTER.matcher(word).matches()
        && !SOCIAL.contains(word)
        && !WITHOUT_FACT.contains(word)
        && !FOREIGN_WITHOUT_FACT.contains(word);
  }

  static long sharedTopics(String text, String other) {
    return topics(text).stream().filter(topics(other)::contains).count();
  }

  static Set<String> numbers(String text) {
    Stream<String> digits =
        NUMBER.matcher(NOT_WORDS.matcher(text).replaceAll("")).results().map(MatchResult::group);
    Stream<String> spelled =
        of(text).filter(FROM_TWO::contains).map(word -> String.valueOf(FROM_TWO.indexOf(word) + 2));
    return Stream.concat(digits, spelled).collect(Collectors.toSet());
  }

  static boolean hasFigure(String text) {
    return !numbers(text).isEmpty();
  }

  /** Whether it has a number, a name, code, a link or a menu path. */
  static boolean givesDetail(String text) {
    return has(DETAIL, bare(text));
  }

  /** Whether it has only social words, as "following" or "thanks!" has. */
  static boolean isChatter(String text) {
    return of(text.replaceAll("(?i)\\bhappy \\w+day\\b", "")).allMatch(SOCIAL::contains);
  }
}
