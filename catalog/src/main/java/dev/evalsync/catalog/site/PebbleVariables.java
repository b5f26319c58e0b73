package dev.evalsync.catalog.site;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.schemas.Texts;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds the variables of Pebble templates that nothing defines. Pebble's own strict mode would also
 * refuse a variable that is only null, which working templates rely on.
 */
final class PebbleVariables {
  private static final Pattern CODE =
      Pattern.compile("(?s)\\{\\{(.*?)}}|\\{%-?\\s*(?:if|elseif|for|set|cache|include)\\b(.*?)%}");
  private static final Pattern STRING =
      Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"|'(?:[^'\\\\]++|\\\\.)*+'");

  /** A name that is no member, filter, test, function or named argument. */
  private static final Pattern USE =
      Pattern.compile(
          "(?:[.|]|\\bis(?:\\s+not)?\\b)\\s*\\w+|\\b([A-Za-z_]\\w*+)(?!\\s*(?:\\(|=[^=]))");

  /** Where names are bound: all words of these are taken to be defined. */
  private static final Pattern BINDING =
      Pattern.compile(
          "(?s)\\{%-?\\s*(?:(?:set|for)\\s+\\w+|(?:macro|import|from)\\b.*?%})|[{,]\\s*[\"']\\w+[\"']\\s*:");

  private static final Set<String> KNOWN =
      Texts.words(
          """
          page entity title content site graph pagination now kind loop locale template _context _self
          and or not is in with contains equals true false null none TRUE FALSE NULL NONE
          """);

  private PebbleVariables() {}

  /**
   * An included template sees its caller's variables, so a name that any of the texts binds counts.
   */
  static void check(Collection<TemplateSource> sources, PebbleExtension.UnknownName unknown) {
    Set<String> known = new HashSet<>(KNOWN);
    for (TemplateSource source : sources) {
      BINDING
          .matcher(source.text())
          .results()
          .forEach(binding -> known.addAll(List.of(binding.group().split("\\W+"))));
    }
    for (TemplateSource source : sources) {
      String text = source.code();
      for (Matcher code = CODE.matcher(text); code.find(); ) {
        String expression =
            STRING.matcher(requireNonNullElse(code.group(1), code.group(2))).replaceAll("0");
        for (Matcher use = USE.matcher(expression); use.find(); ) {
          if (use.group(1) != null && !known.contains(use.group(1))) {
            unknown.found(source.name(), TemplateSource.lineAt(text, code.start()), use.group(1));
          }
        }
      }
    }
  }
}
