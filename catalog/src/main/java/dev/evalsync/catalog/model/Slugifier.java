package dev.evalsync.catalog.model;

import dev.evalsync.catalog.config.Passes;
import dev.evalsync.catalog.config.SafePaths;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import java.text.Normalizer;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Gives each entity its slug, and makes slugs of other names too. */
public record Slugifier(Passes.Slugs settings) {
  /** The longest slug in characters. At three bytes each, it still fits in a file name. */
  private static final int LONGEST = 72;

  private static final Pattern URL_SAFE = Pattern.compile("[\\p{L}\\p{M}\\p{N}._~+/-]+");
  private static final Map<Character, String> LIGATURES =
      Map.of(
          'ß', "ss",
          'æ', "ae",
          'œ', "oe",
          'ø', "o",
          'đ', "d",
          'ð', "d",
          'þ', "th",
          'ł', "l",
          'ı', "i");

  static void run(Catalog catalog) {
    Slugifier slugifier = new Slugifier(catalog.settings.passes().slugs());
    Set<String> taken = new HashSet<>();
    for (Entity entity : catalog.entities) {
      if (entity.origin == Entity.Origin.MARKDOWN) {
        entity.slug = slugifier.path(entity.id);
        taken.add(entity.slug);
        String chosen = Json.text(entity.setting("slug"));
        if (URL_SAFE.matcher(chosen).matches() && SafePaths.staysInside(chosen)) {
          entity.slug = chosen;
        } else if (!chosen.isEmpty()) {
          catalog.reject(
              entity, "slug", "slug", "slug must be letters, digits and dashes, such as my-page");
        }
      }
    }
    // Two ids can give the same slug, so the later one gets a hash appended.
    for (Entity entity : catalog.entities) {
      if (entity.origin == Entity.Origin.ROW) {
        String slug = slugifier.name(entity.section) + "/" + slugifier.name(entity.id);
        entity.slug = taken.add(slug) ? slug : slug + "-" + shortHash(entity.id);
      }
    }
  }

  /** One part of a URL. It is never empty, and never leads out of its folder. */
  public String name(String text) {
    boolean ascii = settings.strategy().equals("ascii");
    boolean preserve = settings.strategy().equals("preserve");
    String lower =
        Normalizer.normalize(
            text.toLowerCase(Locale.ROOT), ascii ? Normalizer.Form.NFKD : Normalizer.Form.NFC);
    StringBuilder slug = new StringBuilder();
    boolean gap = false;
    for (int i = 0; i < lower.length(); i += Character.charCount(lower.codePointAt(i))) {
      int c = lower.codePointAt(i);
      boolean kept =
          ascii
              ? c < 128 && Character.isLetterOrDigit(c)
              : Character.isAlphabetic(c) || Character.isDigit(c);
      String spelt =
          ascii && c > 127 && Character.isBmpCodePoint(c) ? LIGATURES.get((char) c) : null;
      if (kept || spelt != null || (preserve && (c == '_' || (c == '.' && !slug.isEmpty())))) {
        slug.append(gap && !slug.isEmpty() ? settings.separator() : "");
        slug.append(spelt == null ? Character.toString(c) : spelt);
        gap = false;
      } else {
        gap |= c == '-' || c == '_' || c == '/' || Character.isWhitespace(c);
      }
    }
    if (slug.length() > LONGEST) {
      return slug.substring(0, slug.offsetByCodePoints(LONGEST, -1)) + "-" + shortHash(text);
    }
    return slug.isEmpty() ? shortHash(text) : slug.toString();
  }

  /** A slug that keeps its folders. */
  String path(String text) {
    return Stream.of(text.split("/")).map(this::name).collect(Collectors.joining("/"));
  }

  static String shortHash(String text) {
    return Hashes.sha256(text).substring(0, 8);
  }

  /** "Getting Started" for {@code docs/getting-started}. */
  public static String titleOf(String slug) {
    StringJoiner title = new StringJoiner(" ");
    for (String word :
        slug.substring(slug.lastIndexOf('/') + 1).replace('_', ' ').replace('-', ' ').split(" ")) {
      if (!word.isEmpty()) {
        title.add(Character.toUpperCase(word.charAt(0)) + word.substring(1));
      }
    }
    return title.toString();
  }
}
