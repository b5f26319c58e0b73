package dev.evalsync.catalog.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.catalog.config.SafePaths;
import dev.evalsync.catalog.config.Settings;
import dev.evalsync.formats.FileFormats;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Works out where the links in a body lead. */
final class LinkResolver {
  private static final Pattern EXTERNAL = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*:|//|[#?]|$");

  private final Catalog catalog;
  private final String base;
  private final Map<String, Entity> byPath = new HashMap<>();

  LinkResolver(Catalog catalog) {
    this.catalog = catalog;
    this.base = catalog.settings.site().basePath();
    for (Entity entity : catalog.entities) {
      if (entity.origin == Entity.Origin.MARKDOWN) {
        byPath.put("/" + entity.file.path(), entity);
      }
    }
  }

  /**
   * A relative link is tried from the page's URL, as a browser reads it, and then from the source
   * file, as an editor does. Either way it comes out as a path from the root.
   */
  String link(Entity from, String destination, List<Body.Reference> found) {
    if (EXTERNAL.matcher(destination).lookingAt()) {
      return destination;
    }
    int end = 0;
    while (end < destination.length() && "?#".indexOf(destination.charAt(end)) < 0) {
      end++;
    }
    String path = decode(destination.substring(0, end));
    String url =
        resolve(from.url, path.startsWith(base + "/") ? path.substring(base.length()) : path);
    Entity target = catalog.byFile.get(Urls.fileOf(url));
    if (target == null) {
      String source = resolve("/" + from.file.path(), path);
      target = byPath.getOrDefault(source, byPath.get(source.replaceFirst("/?$", ".md")));
      url = target == null && copyIntoSite(source) ? source : url;
    }
    url = target == null ? url : target.url;
    found.add(new Body.Reference(destination, Urls.fileOf(url)));
    return base + Urls.encode(url) + destination.substring(end);
  }

  /**
   * Adds a linked file from the input folder, such as an image, to the site. False if there is
   * none.
   */
  private boolean copyIntoSite(String source) {
    String path = source.substring(1);
    Settings.Input input = catalog.settings.input();
    if (!SafePaths.staysInside(path)
        || source.contains("/.")
        || FileFormats.isMarkdown(path)
        || input.exclude().matches(path)) {
      return false;
    }
    Path file = input.dir().resolve(path);
    if (!Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) {
      return false;
    }
    catalog.copies.putIfAbsent(path, file);
    return true;
  }

  private static String resolve(String from, String path) {
    String whole =
        path.startsWith("/") ? path : from.substring(0, from.lastIndexOf('/') + 1) + path;
    Deque<String> parts = new ArrayDeque<>();
    for (String part : whole.split("/")) {
      if (part.equals("..")) {
        parts.pollLast();
      } else if (!part.isEmpty() && !part.equals(".")) {
        parts.add(part);
      }
    }
    boolean folder = !parts.isEmpty() && (whole.endsWith("/") || whole.endsWith("."));
    return "/" + String.join("/", parts) + (folder ? "/" : "");
  }

  private static String decode(String path) {
    try {
      return URLDecoder.decode(path.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      return path;
    }
  }
}
