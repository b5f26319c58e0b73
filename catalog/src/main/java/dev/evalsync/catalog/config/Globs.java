package dev.evalsync.catalog.config;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Patterns for paths and URLs. {@code *} and {@code ?} stay within one part, and {@code **} stands
 * for any number of parts, even none, which the JDK's own globs do not allow.
 */
public final class Globs {
  private static final Pattern PIECE =
      Pattern.compile("\\*\\*/|\\*\\*|\\{[^{}]*}|[*?]|[^*?{]+|\\{");

  private final List<Pattern> patterns;

  Globs(List<String> globs) {
    this.patterns =
        globs.stream().map(glob -> Pattern.compile(regex(glob.replaceFirst("^\\./", "")))).toList();
  }

  public boolean isEmpty() {
    return patterns.isEmpty();
  }

  public boolean matches(String path) {
    return patterns.stream().anyMatch(pattern -> pattern.matcher(path).matches());
  }

  private static String regex(String glob) {
    return PIECE
        .matcher(glob)
        .results()
        .map(piece -> piece(piece.group()))
        .collect(Collectors.joining());
  }

  private static String piece(String piece) {
    if (piece.startsWith("{") && piece.endsWith("}")) {
      return Stream.of(piece.substring(1, piece.length() - 1).split(",", -1))
          .map(Globs::regex)
          .collect(Collectors.joining("|", "(?:", ")"));
    }
    return switch (piece) {
      case "**/" -> "(?:.*/)?";
      case "**" -> ".*";
      case "*" -> "[^/]*";
      case "?" -> "[^/]";
      default -> Pattern.quote(piece);
    };
  }
}
