package dev.evalsync.formats;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.formats.columns.ColumnNames;
import dev.evalsync.schemas.PublicApi;
import dev.evalsync.schemas.json.Json;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Replaces e-mail addresses, phone numbers, card numbers and API keys, and counts them. It goes by
 * their form, so it finds no names or street addresses. It is not thread-safe.
 */
@PublicApi
public final class Masker {
  /** What is masked, in the order in which it is looked for. */
  public enum Kind {
    API_KEY(
        "(?<![\\w-])(?:(?:sk|pk|rk)[-_](?=[\\w-]{0,200}[\\dA-Z]|\\w{20})[\\w-]{16,}+|(?:gh[pousr]|github_pat|lsv2|hf|gsk|whsec)_\\w{16,}+"
            + "|(?:xox[abeprs]|xapp|glpat)-[\\w-]{10,}+|A[KS]IA[A-Z\\d]{16}|AIza[\\w-]{30,}+|eyJ[\\w-]{8,}+\\.[\\w-]{8,}+\\.[\\w-]*+)|(?<lead>(?i:\\bbearer"
            + " |(?:api[ _-]?key|secret|token|password|access[_-]key)(?: is |[\"']? ?[:=]"
            + " ?)[\"']?))(?=[\\w./+=-]{0,200}\\d)[\\w/+=-][\\w./+=-]{14,1000}[\\w/+=-]"),
    EMAIL(
        "(?<![\\p{L}\\p{N}._%+-])[\\p{L}\\p{N}._%+-]++(?:'[\\p{L}\\p{N}._%+-]++)?@(?:[\\p{L}\\p{N}-]{1,63}\\.){1,8}\\p{L}{2,24}"),
    CARD(
        "(?<![\\w-]|\\d\\.)[2-6]\\d{3}(?:\\d{9,15}|[ -]\\d{6}[ -]\\d{4,5}|(?:["
            + " .-]\\d{4}){3})(?!\\w|-\\w)"),
    PHONE(
        "(?<![\\w+-]|\\d[.,])(?:\\+[1-9](?:[ .()-]{0,2}\\d){7,14}|(?:1[ .-])?(?:\\(\\d{3}\\)"
            + " ?|\\d{3}[ .-])\\d{3}[ .-]\\d{4}|\\(?0[1-9]\\d{1,3}\\)?[ /-]\\d{3,4}["
            + " -]?\\d{3,4}|0[1-9](?:["
            + " .]\\d\\d){4})(?!\\w|[.,-]\\d)|(?<lead>(?i:\\b(?:phone|tel|mobile|cell|call|text|whatsapp)(?:"
            + " (?:me|us|number|is|at|on)){0,3}[.:]? ))(?:\\d{9,12}|\\d{3}-\\d{4})\\b");

    private final Pattern pattern;

    Kind(String pattern) {
      this.pattern = Pattern.compile(pattern);
    }

    /** The name in JSON. */
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** Keys whose value is always masked, whatever it looks like. */
  private static final Map<String, Kind> KEYS =
      Map.of(
          "api_key", Kind.API_KEY,
          "apikey", Kind.API_KEY,
          "x_api_key", Kind.API_KEY,
          "authorization", Kind.API_KEY,
          "password", Kind.API_KEY,
          "access_token", Kind.API_KEY,
          "phone", Kind.PHONE,
          "phone_number", Kind.PHONE,
          "card_number", Kind.CARD);

  private final Map<Kind, Integer> counts = new EnumMap<>(Kind.class);

  public Masker() {
    for (Kind kind : Kind.values()) {

      counts.put(kind, 0);
    }
  }

  /** The text with each match replaced by its kind, such as {@code [EMAIL]}. */
  public String mask(String text) {
    String masked = text;
    for (Kind kind : Kind.values()) {
      Matcher found = kind.pattern.matcher(masked);
      StringBuilder out = new StringBuilder();
      while (found.find()) {
        if (kind != Kind.CARD || hasCheckDigit(found.group())) {
          String lead = found.groupCount() > 0 ? requireNonNullElse(found.group("lead"), "") : "";
          found.appendReplacement(out, Matcher.quoteReplacement(lead + placeholder(kind)));
        }
      }
      masked = found.appendTail(out).toString();
    }
    return masked;
  }

  /** A copy with every text in it masked. */
  public JsonNode mask(JsonNode value) {
    if (value.isArray()) {
      ArrayNode array = Json.array();
      value.forEach(item -> array.add(mask(item)));
      return array;
    }
    if (value.isObject()) {
      ObjectNode object = Json.object();
      for (Map.Entry<String, JsonNode> entry : value.properties()) {
        Kind kind = KEYS.get(ColumnNames.normalize(entry.getKey()));
        JsonNode inner = entry.getValue();
        String key = mask(entry.getKey());
        object.set(
            object.has(key) ? key + object.size() : key,
            kind != null && (inner.isTextual() || inner.isNumber()) && !Json.isBlank(inner)
                ? TextNode.valueOf(placeholder(kind))
                : mask(inner));
      }
      return object;
    }
    String masked = mask(value.asText());
    return masked.equals(value.asText()) ? value : TextNode.valueOf(masked);
  }

  /** How many of each kind have been masked so far. */
  public Map<Kind, Integer> counts() {
    return new EnumMap<>(counts);
  }

  private String placeholder(Kind kind) {
    counts.merge(kind, 1, Integer::sum);
    return "[" + kind + "]";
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
