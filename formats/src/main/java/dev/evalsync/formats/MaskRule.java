package dev.evalsync.formats;

import dev.evalsync.formats.Masker.Kind;
import dev.evalsync.schemas.Texts;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * One form of sensitive text. If the pattern has groups, the last one that matched is the value,
 * and the rest of the match stays.
 *
 * @param hints every match holds one of these in lower case, so most texts are spared the pattern
 */
record MaskRule(Set<String> hints, Kind kind, Pattern pattern, Predicate<String> accepts) {
  private static final String PASSWORD =
      "(?i:(?<![a-z])(?:pass(?:word|wd|wort|phrase|code)|pwd?|pass(?="
          + " ?[:=])))|(?<=[a-z])Password|PGPASSWORD";
  private static final String ASSIGNED = "[\"'*_]{0,2} ?(?::|=>?)[*_]? {0,3}";
  private static final String QUOTED =
      "\"([^\"\\n]{1,200})\"|'([^'\\n]{1,200})'|`([^`\\n]{1,200})`|“([^”\\n]{1,200})”";
  private static final String WORD = "([^\\s\"'`]{0,200}[^\\s\"'`.,;:)}])";

  /** What stands in a password's place in prose, code and examples. */
  private static final Pattern STAND_IN =
      Pattern.compile(
          "(?i)[*•x.]+|[<{\\[].*[>}\\]]?|\\$\\{.*|(?-i:\\$[A-Z_]+)|https?://.*|[\\w.]+[(\\[].*|(?:process\\.env|self|this)\\..*"
              + "|(?:required|optional|none|null|true|false|yes|no|string|str|password|reset|expired|invalid|incorrect|wrong|unchanged|hidden|redacted)[!?]?");

  /**
   * In the order in which they are applied: a URL's password would otherwise pass for an address.
   */
  static final List<MaskRule> ALL =
      List.of(
          of(
              "private",
              Kind.SECRET,
              "-----BEGIN [A-Z ]{0,30}PRIVATE KEY[A-Z ]{0,10}-----(?:(?s:.{0,20000}?)-----END [A-Z"
                  + " ]{1,50}-----|(?:\\s++[\\w+/=]{16,}+){0,200})"),
          of(
              "hook",
              Kind.SECRET,
              "(?:https?://)?(?:hooks\\.(?:slack|zapier)\\.com/|discord(?:app)?\\.com/api/webhooks/|[\\w-]{1,63}\\.webhook\\.office\\.com/)[\\w/@%=-]{12,}+"),
          password("://", "://[^\\s:/@]{0,100}:([^\\s/]{1,200})@(?=[\\w\\[])"),
          password("curl", "\\bcurl\\b[^\\n]{0,300}? (?:-u|--user) [\"']?[^\\s:]{1,100}:" + WORD),
          of(
              "authorization",
              Kind.SECRET,
              "(?i)\\bauthorization"
                  + ASSIGNED
                  + "[\"']?(?:basic|token|apikey) ([\\w+/=.~-]{7,}[\\w+/=])"),
          of("cookie", Kind.SECRET, "(?i)\\b(?:set-)?cookie: ?([\\w.-]{1,100}=[^\\n\"']{8,})"),
          password("pass pw", "(?:" + PASSWORD + ")(?:" + ASSIGNED + "| is )(?:" + QUOTED + ")"),
          password("pass pw", "(?:" + PASSWORD + ")=([^\\s\"'`;&,)]{1,200})"),
          // A plain word is a password only if it ends its line: "Password: click the link" is
          // prose.
          password("pass pw", "(?m)(?i:pass(?:word|wd|wort|phrase))" + ASSIGNED + WORD + " *$"),
          new MaskRule(
              "pass pw",
              Kind.SECRET,
              Pattern.compile(
                  "(?:"
                      + PASSWORD
                      + ")(?:(?: (?:for|of|on|to)(?: [^\\s:]{1,60}){1,3}?)?(?:"
                      + ASSIGNED
                      + "\\n?| (?:is|was|to)(?: now| still)?:? )| )"
                      + WORD),
              MaskRule::looksLikePassword),
          of(
              "pin otp cv code",
              Kind.SECRET,
              "(?i)\\b(?:pin|otp|cvv|cvc|(?:2fa|mfa|verification|recovery) code)(?: is |"
                  + ASSIGNED
                  + ")(\\d{3,8})\\b"),
          of(
              "",
              Kind.API_KEY,
              "(?<![\\w-])(?:(?:sk|pk|rk)[-_](?=[\\w-]{0,200}[\\dA-Z]|\\w{20})[\\w-]{16,}+|(?:gh[pousr]|github_pat|lsv2|hf|gsk|whsec)_\\w{16,}+"
                  + "|(?:xox[abeprs]|xapp|glpat)-[\\w-]{10,}+|A[KS]IA[A-Z\\d]{16}|AIza[\\w-]{30,}+|eyJ[\\w-]{8,}+\\.[\\w-]{8,}+\\.[\\w-]*+)|(?:(?i:\\bbearer"
                  + " |(?:api[ _-]?key|secret|token|password|access[_-]key)(?: is |[\"']? ?[:=]"
                  + " ?)[\"']?))(?=[\\w./+=-]{0,200}\\d)([\\w/+=-][\\w./+=-]{14,1000}[\\w/+=-])"),
          of(
              "npm_ shp dop_ r8_ lin_ ntn_ sbp_ pypi xai pplx dapi atatt gocspx sg. ya29.",
              Kind.API_KEY,
              "(?<![\\w-])(?:(?:npm|shp(?:at|ss|ca)|dop_v1|r8|lin_api|ntn|sbp)_(?=\\w{0,99}\\d)\\w{24,}+|(?:pypi|xai|pplx|dapi|ATATT|GOCSPX)-?(?=[\\w-]{0,99}\\d)[\\w=-]{28,}+|SG\\.[\\w-]{16,}+\\.[\\w-]{16,}+|ya29\\.[\\w-]{20,}+)"),
          of(
              "key secret token sig bearer",
              Kind.API_KEY,
              "(?i)(?:(?:(?:api|secret|access|private|account|license|signing)["
                  + " _-]?key|secret|token)(?: is |"
                  + ASSIGNED
                  + ")[\"'`]?|[?&](?:sig|key|x-amz-signature)=|authorization: bearer"
                  + " )(?=[\\w./+=%~-]{0,200}\\d)(?=[\\d./+=%~-]{0,200}[a-z])([\\w./+=%~-]{9,1000}[\\w/+=-])"),
          of(
              "@",
              Kind.EMAIL,
              "(?<![\\p{L}\\p{N}._%+-])[\\p{L}\\p{N}._%+-]++(?:'[\\p{L}\\p{N}._%+-]++)?@(?:[\\p{L}\\p{N}-]{1,63}\\.){1,8}\\p{L}{2,24}"),
          new MaskRule(
              "",
              Kind.CARD,
              Pattern.compile(
                  "(?<![\\w-]|\\d\\.)[2-6]\\d{3}(?:\\d{9,15}|[ -]\\d{6}[ -]\\d{4,5}|(?:["
                      + " .-]\\d{4}){3})(?!\\w|-\\w)"),
              MaskRule::hasCheckDigit),
          of(
              "",
              Kind.PHONE,
              "(?<![\\w+-]|\\d[.,])(?:\\+[1-9](?:[ .()-]{0,2}\\d){7,14}|(?:1[ .-])?(?:\\(\\d{3}\\)"
                  + " ?|\\d{3}[ .-])\\d{3}[ .-]\\d{4}|\\(?0[1-9]\\d{1,3}\\)?[ /-]\\d{3,4}["
                  + " -]?\\d{3,4}|0[1-9](?:["
                  + " .]\\d\\d){4})(?!\\w|[.,-]\\d)|(?:(?i:\\b(?:phone|tel|mobile|cell|call|text|whatsapp)(?:"
                  + " (?:me|us|number|is|at|on)){0,3}[.:]? ))(\\d{9,12}|\\d{3}-\\d{4})\\b"));

  MaskRule(String hints, Kind kind, Pattern pattern, Predicate<String> accepts) {
    this(Texts.words(hints), kind, pattern, accepts);
  }

  private static MaskRule of(String hints, Kind kind, String pattern) {
    return new MaskRule(hints, kind, Pattern.compile(pattern), value -> true);
  }

  private static MaskRule password(String hints, String pattern) {
    return new MaskRule(
        hints, Kind.SECRET, Pattern.compile(pattern), STAND_IN.asMatchPredicate().negate());
  }

  /** The number of the group that holds the value. */
  static int valueGroup(MatchResult match) {
    int group = match.groupCount();
    while (group > 0 && match.group(group) == null) {
      group--;
    }
    return group;
  }

  /** Tells "the password is Winter2026!" from "the password is case-sensitive". */
  private static boolean looksLikePassword(String word) {
    return word.length() >= 6
        && !STAND_IN.matcher(word).matches()
        && !word.matches(
            "\\d+[+-][a-z\\d-]*|\\d+-\\d+-\\d+|[^@]+@.+\\.\\p{L}+|@.*|[*_]+[\\p{L}"
                + " ]+[*_]*|\\p{L}+[*_]+|(?i:1password.*)")
        && word.matches(".*(?:\\d|[#$%^&*@]|!\\w).*");
  }

  /** Luhn's check, which tells a card from an order number nine times in ten. */
  private static boolean hasCheckDigit(String number) {
    String digits = number.replaceAll("\\D", "");
    int sum = 0;
    for (int i = 0; i < digits.length(); i++) {
      int digit = (digits.charAt(digits.length() - 1 - i) - '0') * (1 + i % 2);
      sum += digit / 10 + digit % 10;
    }
    return sum % 10 == 0;
  }
}
