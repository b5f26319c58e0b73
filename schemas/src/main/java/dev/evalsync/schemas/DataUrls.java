package dev.evalsync.schemas;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Images and other files that stand in a text as {@code data:} URLs, which no reader can use as
 * text.
 */
public final class DataUrls {
  private static final Pattern ANY =
      Pattern.compile("data:([\\w.+-]{1,40}/[\\w.+-]{1,80});base64,([A-Za-z0-9+/=_-]++)");

  private DataUrls() {}

  /** A file's media type, and its content in Base64. */
  public record Embedded(String mediaType, String base64) {}

  /** The file, if the text is one data URL and nothing else. */
  public static Optional<Embedded> parse(String text) {
    Matcher url = ANY.matcher(text.strip());
    return url.matches() ? Optional.of(new Embedded(url.group(1), url.group(2))) : Optional.empty();
  }

  /** The text with a short description in the place of each file. */
  public static String leftOut(String text) {
    return text.contains(";base64,")
        ? ANY.matcher(text)
            .replaceAll(
                url ->
                    "[%s of %d kB, left out]"
                        .formatted(url.group(1), (url.end(2) - url.start(2)) * 3L / 4_000 + 1))
        : text;
  }
}
