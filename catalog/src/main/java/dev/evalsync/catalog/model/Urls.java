package dev.evalsync.catalog.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.catalog.config.Passes;
import dev.evalsync.catalog.config.SafePaths;
import dev.evalsync.schemas.json.Json;
import java.util.HexFormat;
import java.util.Locale;

/** Gives each entity its URL, and says which file a URL stands for. */
public final class Urls {
  static final String NOT_FOUND = "/404.html";
  private static final String INDEX = "index.html";
  private static final String UNRESERVED = "/-_.~+@,=:";

  private Urls() {}

  static void run(Catalog catalog) {
    Passes.Urls style = catalog.settings.passes().urls();
    Slugifier slugifier = new Slugifier(catalog.settings.passes().slugs());
    for (Entity entity : catalog.entities) {
      String permalink = Json.text(entity.setting("permalink"));
      if (isPermalink(permalink)) {
        entity.url = permalink;
        String file = fileOf(permalink).replaceFirst("(/index)?\\.html?$", "");
        entity.slug = file.substring(file.lastIndexOf('/') + 1);
      } else {
        entity.url = computed(entity, style, slugifier);
        if (!permalink.isEmpty()) {
          String rule = "must be a path from the site's root with no .. in it, such as /about/";
          catalog.reject(entity, "permalink", "permalink", "permalink " + rule);
        }
      }
      catalog.byFile.putIfAbsent(fileOf(entity.url), entity);
    }
  }

  private static boolean isPermalink(String text) {
    return text.startsWith("/")
        && !text.contains("?")
        && !text.contains("#")
        && SafePaths.staysInside(fileOf(text));
  }

  private static String computed(Entity entity, Passes.Urls style, Slugifier slugifier) {
    if (entity.origin == Entity.Origin.MARKDOWN && entity.id.equals("404")) {
      return NOT_FOUND;
    }
    String path = entity.slug;
    boolean renamed = !Json.isBlank(entity.setting("slug"));
    if (renamed || entity.isIndexFile()) {
      int slash = entity.id.lastIndexOf('/');
      String folder = slash < 0 ? "" : slugifier.path(entity.id.substring(0, slash)) + "/";
      if (!renamed) {
        return ofFolder("/" + folder, style);
      }
      path = path.contains("/") ? path : folder + path;
    }
    return style.strategy().equals("flat")
        ? "/" + path + ".html"
        : ofFolder("/" + path + "/", style);
  }

  /** The URL of the page that stands for a folder, which is given with a slash at both ends. */
  static String ofFolder(String folder, Passes.Urls style) {
    if (folder.equals("/")) {
      return folder;
    }
    if (!style.strategy().equals("clean")) {
      return folder + INDEX;
    }
    return style.trailingSlash() ? folder : folder.substring(0, folder.length() - 1);
  }

  /** The file that a URL stands for, below the site's root. */
  public static String fileOf(String url) {
    String path = url.substring(1);
    if (path.endsWith(".html") || path.endsWith(".htm")) {
      return path;
    }
    return path.isEmpty() || path.endsWith("/") ? path + INDEX : path + "/" + INDEX;
  }

  public static boolean isWebAddress(String text) {
    String lower = text.toLowerCase(Locale.ROOT);
    return lower.startsWith("https://") || lower.startsWith("http://");
  }

  /** Percent-encodes a path. */
  public static String encode(String path) {
    StringBuilder encoded = new StringBuilder();
    for (byte b : path.getBytes(UTF_8)) {
      if (b > 0 && (Character.isLetterOrDigit(b) || UNRESERVED.indexOf(b) >= 0)) {
        encoded.append((char) b);
      } else {
        encoded.append('%').append(HexFormat.of().withUpperCase().toHexDigits(b));
      }
    }
    return encoded.toString();
  }
}
