package dev.evalsync.catalog.site;

import dev.evalsync.catalog.gotemplate.Trusted;
import dev.evalsync.schemas.rows.Example;
import io.pebbletemplates.pebble.attributes.AttributeResolver;
import io.pebbletemplates.pebble.attributes.ResolvedAttribute;
import io.pebbletemplates.pebble.error.PebbleException;
import io.pebbletemplates.pebble.extension.AbstractExtension;
import io.pebbletemplates.pebble.extension.Filter;
import io.pebbletemplates.pebble.extension.escaper.SafeString;
import io.pebbletemplates.pebble.template.EvaluationContext;
import io.pebbletemplates.pebble.template.PebbleTemplate;
import io.pebbletemplates.pebble.tokenParser.CacheTokenParser;
import io.pebbletemplates.pebble.tokenParser.EmbedTokenParser;
import io.pebbletemplates.pebble.tokenParser.TokenParser;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Extends Pebble with the site's functions, and with access to the members of the catalog's
 * objects.
 */
final class PebbleExtension extends AbstractExtension {
  /** Hears of a name that is likely misspelt. {@code template} is a name, and not a file. */
  interface UnknownName {
    void found(String template, int line, String name);
  }

  private final SiteFunctions functions;
  private final TemplateContext context;
  private final UnknownName unknown;
  private final Map<String, Filter> filters = new HashMap<>();

  PebbleExtension(SiteFunctions functions, TemplateContext context, UnknownName unknown) {
    this.functions = functions;
    this.context = context;
    this.unknown = unknown;
    functions.all().forEach((name, function) -> addFilter(name, function.implementation()));
  }

  void addFilter(String name, Function<FunctionCall, @Nullable Object> implementation) {
    filters.put(
        name,
        new Filter() {
          @Override
          public @Nullable List<String> getArgumentNames() {
            return null;
          }

          @Override
          public @Nullable Object apply(
              @Nullable Object input,
              Map<String, Object> named,
              PebbleTemplate self,
              EvaluationContext evaluation,
              int line) {
            List<@Nullable Object> arguments = new ArrayList<>();
            while (arguments.size() < named.size()) {
              arguments.add(named.get(String.valueOf(arguments.size())));
            }
            try {
              return forPebble(implementation.apply(new FunctionCall(input, arguments)));
            } catch (IllegalArgumentException e) {
              throw new PebbleException(e, e.getMessage(), line, self.getName());
            }
          }
        });
  }

  @Override
  public Map<String, Filter> getFilters() {
    return filters;
  }

  @Override
  public List<TokenParser> getTokenParsers() {
    return List.of(new EscapedTag(new CacheTokenParser()), new EscapedTag(new EmbedTokenParser()));
  }

  @Override
  public Map<String, Object> getGlobalVariables() {
    return Map.of("now", functions.now());
  }

  @Override
  public List<AttributeResolver> getAttributeResolver() {
    return List.of(
        (instance, name, values, arguments, evaluation, template, line) -> {
          boolean methodOfMap = instance instanceof Map<?, ?> && values != null;
          Object member =
              instance == null || methodOfMap
                  ? TemplateContext.Absent.NOT_OURS
                  : context.member(instance, String.valueOf(name));
          if (member == TemplateContext.Absent.UNKNOWN) {
            unknown.found(template, line, String.valueOf(name));
            return new ResolvedAttribute(instance instanceof Example ? "" : null);
          }
          return member == TemplateContext.Absent.NOT_OURS
              ? null
              : new ResolvedAttribute(forPebble(member));
        });
  }

  static @Nullable Object forPebble(@Nullable Object value) {
    return value instanceof Trusted html ? new SafeString(html.text()) : value;
  }
}
