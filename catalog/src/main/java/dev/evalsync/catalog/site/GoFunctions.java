package dev.evalsync.catalog.site;

import dev.evalsync.catalog.gotemplate.TemplateFunction;
import dev.evalsync.catalog.gotemplate.Trusted;
import dev.evalsync.catalog.gotemplate.Values;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import java.util.function.LongBinaryOperator;
import java.util.stream.LongStream;
import org.apache.commons.text.WordUtils;
import org.jspecify.annotations.Nullable;

/**
 * The functions of Go templates: the shared ones, and those for which Pebble has its own filters
 * and operators.
 */
final class GoFunctions {
  private static final int LONGEST_SEQUENCE = 1_000_000;

  private final Map<String, TemplateFunction> all = new HashMap<>();

  private GoFunctions() {}

  static Map<String, TemplateFunction> of(SiteFunctions shared, TemplateContext context) {
    GoFunctions go = new GoFunctions();
    shared
        .all()
        .forEach(
            (name, function) ->
                go.add(
                    name,
                    function.least() + 1,
                    function.most() + 1,
                    args -> function.implementation().apply(FunctionCall.ofGo(args))));
    go.add("now", 0, 0, args -> shared.now());
    go.add("isZero", 1, 1, args -> !Values.isTrue(args.get(0)));
    go.add("default", 2, 2, args -> args.get(Values.isTrue(args.get(1)) ? 1 : 0));
    go.add("ancestors", 1, 1, args -> ancestors(context, args.get(0)));
    go.add("seq", 1, 2, GoFunctions::sequence);
    go.add("dict", 0, Integer.MAX_VALUE, GoFunctions::dictionary);
    go.texts();
    go.arithmetic("add", Math::addExact, Double::sum);
    go.arithmetic("sub", Math::subtractExact, (a, b) -> a - b);
    go.arithmetic("mul", Math::multiplyExact, (a, b) -> a * b);
    go.arithmetic("div", (a, b) -> a / b, (a, b) -> a / b);
    go.arithmetic("mod", (a, b) -> a % b, (a, b) -> a % b);
    return go.all;
  }

  private void add(String name, int least, int most, TemplateFunction function) {
    all.put(name, function.taking(least, most));
  }

  private void texts() {
    text("lower", text -> text.toLowerCase(Locale.ROOT));
    text("upper", text -> text.toUpperCase(Locale.ROOT));
    text("title", WordUtils::capitalize);
    text("safeHTML", Trusted::html);
    text("safeHTMLAttr", text -> new Trusted(Trusted.Kind.ATTRIBUTE, text));
    text("safeURL", text -> new Trusted(Trusted.Kind.URL, text));
    text("safeJS", text -> new Trusted(Trusted.Kind.SCRIPT, text));
    text("safeCSS", text -> new Trusted(Trusted.Kind.STYLE, text));
    add(
        "replace",
        3,
        3,
        args ->
            replace(Values.text(args.get(2)), Values.text(args.get(0)), Values.text(args.get(1))));
    add("hasPrefix", 2, 2, args -> Values.text(args.get(0)).startsWith(Values.text(args.get(1))));
    add(
        "join",
        2,
        2,
        args -> {
          FunctionCall call = FunctionCall.ofGo(args);
          return Values.join(call.list().stream().map(Values::text), "", call.text(1), "");
        });
  }

  private void text(String name, Function<String, Object> change) {
    add(name, 1, 1, args -> change.apply(Values.text(args.get(0))));
  }

  private void arithmetic(String name, LongBinaryOperator whole, DoubleBinaryOperator fractional) {
    add(
        name,
        2,
        2,
        args -> {
          Number a = number(args.get(0));
          Number b = number(args.get(1));
          if (Values.isInteger(a) && Values.isInteger(b)) {
            return whole.applyAsLong(a.longValue(), b.longValue());
          }
          return fractional.applyAsDouble(a.doubleValue(), b.doubleValue());
        });
  }

  private static Number number(@Nullable Object value) {
    if (value instanceof Number number) {
      return number;
    }
    throw new IllegalArgumentException(
        "A number was expected, not " + Values.describe(value) + ".");
  }

  private static String replace(String text, String old, String replacement) {
    long matches =
        old.isEmpty()
            ? text.length()
            : (text.length() - text.replace(old, "").length()) / old.length();
    Values.checkSize(matches * replacement.length());
    return text.replace(old, replacement);
  }

  private static List<?> ancestors(TemplateContext context, @Nullable Object entity) {
    if (entity != null && context.member(entity, "ancestors") instanceof List<?> ancestors) {
      return ancestors;
    }
    throw new IllegalArgumentException(
        "An entity was expected, not " + Values.describe(entity) + ".");
  }

  private static List<Long> sequence(List<@Nullable Object> arguments) {
    long from = arguments.size() == 1 ? 1 : number(arguments.get(0)).longValue();
    long to = number(arguments.get(arguments.size() - 1)).longValue();
    if (Math.subtractExact(to, from) >= LONGEST_SEQUENCE) {
      throw new IllegalArgumentException(
          "A sequence can have at most " + LONGEST_SEQUENCE + " numbers.");
    }
    return LongStream.rangeClosed(from, to).boxed().toList();
  }

  private static Map<String, @Nullable Object> dictionary(List<@Nullable Object> arguments) {
    if (arguments.size() % 2 != 0) {
      throw new IllegalArgumentException("Each key needs a value.");
    }
    Map<String, @Nullable Object> map = new HashMap<>();
    for (int i = 0; i < arguments.size(); i += 2) {
      map.put(Values.text(arguments.get(i)), arguments.get(i + 1));
    }
    return map;
  }
}
