package dev.evalsync.catalog.model;

import static java.nio.charset.StandardCharsets.UTF_8;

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

/** Gives each entity its slug, and makes slugs of other names too. */
public final class Slugify {
  /** At three bytes a letter, this still fits a file's name. */
  private static final int LONGEST = 72;

  private static final Pattern URL_SAFE = Pattern.compile("[\\p{L}\\p{M}\\p{N}._~+/-]+");
  private static final Map<Character, String> LIGATURES =
      Map.of(
          'ß', "ss", 'æ', "ae", 'œ', "oe", 'ø', "o", 'đ', "d", 'ð', "d", 'þ', "th", 'ł', "l", 'ı',
          "i");

  private final String strategy;
  private final String separator;

  public Slugify(Passes.Slugs settings) {
    this.strategy = settings.strategy();
    this.separator = settings.separator();
  }

  static void run(Model model) {
    Slugify slugify = new Slugify(model.settings.passes().slugs());
    Set<String> taken = new HashSet<>();
    for (Entity entity : model.entities) {
      if (entity.origin == Entity.Origin.MARKDOWN) {
        entity.slug = slugify.path(entity.id);
        taken.add(entity.slug);
        String chosen = Json.text(entity.setting("slug"));
        if (URL_SAFE.matcher(chosen).matches() && SafePaths.staysInside(chosen)) {
          entity.slug = chosen;
        } else if (!chosen.isEmpty()) {
          model.violations.add(
              entity.finding(
                  "slug", "slug", "slug must be letters, digits and dashes, such as my-page"));
        }
      }
    }
    // A row's id is any text, so two of them may well differ only in what a slug leaves out.
    for (Entity entity : model.entities) {
      if (entity.origin == Entity.Origin.ROW) {
        String slug = slugify.name(entity.section) + "/" + slugify.name(entity.id);
        entity.slug = taken.add(slug) ? slug : slug + "-" + mark(entity.id);
      }
    }
  }

  /** One part of a URL. It is never empty, and never leads out of its folder. */
  public String name(String text) {
    boolean ascii = strategy.equals("ascii");
    boolean preserve = strategy.equals("preserve");
    String lower =
        normalized(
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
        slug.append(gap && !slug.isEmpty() ? separator : "");
        slug.append(spelt == null ? Character.toString(c) : spelt);
        gap = false;
      } else {
        gap |= c == '-' || c == '_' || c == '/' || Character.isWhitespace(c);
      }
    }
    if (slug.length() > LONGEST) {
      return slug.substring(0, slug.offsetByCodePoints(LONGEST, -1)) + "-" + mark(text);
    }
    return slug.isEmpty() ? mark(text) : slug.toString();
  }

  /** Unicode's tables take long to load, and most names need none. */
  static String normalized(String text, Normalizer.Form form) {
    return text.getBytes(UTF_8).length == text.length() ? text : Normalizer.normalize(text, form);
  }

  /** A slug that keeps its folders. */
  String path(String text) {
    StringJoiner slug = new StringJoiner("/");
    for (String part : text.split("/")) {
      slug.add(name(part));
    }
    return slug.toString();
  }

  static String mark(String text) {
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
