package dev.evalsync.formats;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.formats.columns.ColumnNames;
import dev.evalsync.schemas.PublicApi;
import dev.evalsync.schemas.json.Json;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Replaces secrets, e-mail addresses, phone numbers and card numbers, and counts them. It goes by
 * their form, so it finds no names or street addresses.
 *
 * <p>One masker gives equal values the same placeholder and different values different ones: {@code
 * [EMAIL]}, then {@code [EMAIL_2]}. It remembers the values, so use one for each row. It is not
 * thread-safe.
 */
@PublicApi
public final class Masker {
  /** What is masked. */
  public enum Kind {
    API_KEY,
    EMAIL,
    CARD,
    PHONE,
    /** A password, a private key, or another credential that is no API key. */
    SECRET;

    /** The name in JSON. */
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private static final Pattern PLACEHOLDER =
      Pattern.compile("\\[(?:API_KEY|EMAIL|CARD|PHONE|SECRET)(?:_\\d+)?]");

  /** Keys whose value is always masked, whatever it looks like. */
  private static final Map<String, Kind> KEYS =
      Map.ofEntries(
          Map.entry("api_key", Kind.API_KEY),
          Map.entry("apikey", Kind.API_KEY),
          Map.entry("x_api_key", Kind.API_KEY),
          Map.entry("authorization", Kind.API_KEY),
          Map.entry("access_token", Kind.API_KEY),
          Map.entry("refresh_token", Kind.API_KEY),
          Map.entry("password", Kind.SECRET),
          Map.entry("passwd", Kind.SECRET),
          Map.entry("passphrase", Kind.SECRET),
          Map.entry("client_secret", Kind.SECRET),
          Map.entry("secret_key", Kind.SECRET),
          Map.entry("private_key", Kind.SECRET),
          Map.entry("phone", Kind.PHONE),
          Map.entry("phone_number", Kind.PHONE),
          Map.entry("card_number", Kind.CARD));

  private final Set<Kind> kinds;
  private final Map<Kind, Integer> counts = new EnumMap<>(Kind.class);
  private final Map<String, String> placeholders = new HashMap<>();
  private final Set<String> taken = new HashSet<>();
  private final Map<String, Kind> secrets = new LinkedHashMap<>();

  public Masker() {
    this(EnumSet.allOf(Kind.class));
  }

  private Masker(Set<Kind> kinds) {
    this.kinds = kinds;
    for (Kind kind : Kind.values()) {
      counts.put(kind, 0);
    }
  }

  /** A masker that leaves e-mail addresses and phone numbers as they are. */
  public static Masker keepingContacts() {
    return new Masker(EnumSet.complementOf(EnumSet.of(Kind.EMAIL, Kind.PHONE)));
  }

  /** Whether the text holds a placeholder, such as {@code [EMAIL]}. */
  public static boolean isMasked(String text) {
    return PLACEHOLDER.matcher(text).find();
  }

  /** The text with each match replaced by its placeholder. */
  public String mask(String text) {
    return mask(TextNode.valueOf(text)).asText();
  }

  /** A copy with every text in it masked. */
  public JsonNode mask(JsonNode value) {
    // Placeholders of an earlier masking stand for other values.
    PLACEHOLDER.matcher(value.toString()).results().forEach(found -> taken.add(found.group()));
    JsonNode masked = walk(value, this::maskByForm);
    return secrets.isEmpty() ? masked : walk(masked, this::maskKnownSecrets);
  }

  /** How many of each kind have been masked so far. */
  public Map<Kind, Integer> counts() {
    return new EnumMap<>(counts);
  }

  private JsonNode walk(JsonNode value, UnaryOperator<String> mask) {
    if (value.isArray()) {
      ArrayNode array = Json.array();
      value.forEach(item -> array.add(walk(item, mask)));
      return array;
    }
    if (value.isObject()) {
      ObjectNode object = Json.object();
      for (Map.Entry<String, JsonNode> entry : value.properties()) {
        Kind kind = KEYS.get(ColumnNames.normalize(entry.getKey()));
        JsonNode inner = entry.getValue();
        String key = mask.apply(entry.getKey());
        boolean plain = (inner.isTextual() || inner.isNumber()) && !Json.isBlank(inner);
        object.set(
            object.has(key) ? key + object.size() : key,
            kind != null && kinds.contains(kind) && plain
                ? TextNode.valueOf(placeholder(kind, inner.asText()))
                : walk(inner, mask));
      }
      return object;
    }
    String masked = mask.apply(value.asText());
    return masked.equals(value.asText()) ? value : TextNode.valueOf(masked);
  }

  private String maskByForm(String text) {
    String masked = text;
    String lowerCase = text.toLowerCase(Locale.ROOT);
    for (MaskRule rule : MaskRule.ALL) {
      if (kinds.contains(rule.kind()) && rule.hints().stream().anyMatch(lowerCase::contains)) {
        masked = apply(rule, masked);
      }
    }
    return masked;
  }

  /** A secret that was recognized by its label may also stand elsewhere without one. */
  private String maskKnownSecrets(String text) {
    String masked = text;
    for (Map.Entry<String, Kind> secret : List.copyOf(secrets.entrySet())) {
      if (masked.contains(secret.getKey())) {
        Pattern whole = Pattern.compile("(?<!\\w)" + Pattern.quote(secret.getKey()) + "(?!\\w)");
        masked = apply(new MaskRule(Set.of(), secret.getValue(), whole, value -> true), masked);
      }
    }
    return masked;
  }

  private String apply(MaskRule rule, String text) {
    Matcher found = rule.pattern().matcher(text);
    StringBuilder out = new StringBuilder();
    int copied = 0;
    while (found.find()) {
      int group = MaskRule.valueGroup(found);
      if (rule.accepts().test(found.group(group))) {
        out.append(text, copied, found.start(group))
            .append(placeholder(rule.kind(), found.group(group)));
        copied = found.end(group);
      }
    }
    return copied == 0 ? text : out.append(text, copied, text.length()).toString();
  }

  private String placeholder(Kind kind, String value) {
    if (PLACEHOLDER.matcher(value).matches()) {
      return value;
    }
    counts.merge(kind, 1, Integer::sum);
    String identity =
        switch (kind) {
          case EMAIL -> value.toLowerCase(Locale.ROOT);
          case CARD, PHONE -> value.replaceAll("[ .()/+-]", "");
          case API_KEY, SECRET -> {
            // A password such as "summer" is also a word, which other sentences need.
            if (value.length() >= 6 && !value.matches("\\p{L}+")) {
              secrets.put(value, kind);
            }
            yield value;
          }
        };
    return placeholders.computeIfAbsent(identity, unused -> nextPlaceholder(kind));
  }

  private String nextPlaceholder(Kind kind) {
    String placeholder = "[" + kind + "]";
    for (int nth = 2; !taken.add(placeholder); nth++) {
      placeholder = "[" + kind + "_" + nth + "]";
    }
    return placeholder;
  }
}
