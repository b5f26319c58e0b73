package dev.evalsync.catalog.gotemplate;

import dev.evalsync.catalog.gotemplate.Callee.Definition;
import java.util.Map;

/**
 * A parsed file.
 *
 * @param body what stands outside all definitions
 * @param blocks their default content
 */
public record TemplateFile(
    Definition body, Map<String, Definition> defines, Map<String, Definition> blocks) {
  /** Throws {@link TemplateException}. {@code functions} add to Go's built-in ones. */
  public static TemplateFile parse(
      String file, String source, Map<String, TemplateFunction> functions) {
    return new Parser(Lexer.tokens(file, source), functions).file();
  }
}
