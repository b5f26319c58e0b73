package dev.evalsync.catalog.gotemplate;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The functions that Go predefines, apart from {@code and} and {@code or}. */
final class Builtins {
  private static final int ANY = Integer.MAX_VALUE;

  static final Map<String, TemplateFunction> ALL =
      Map.ofEntries(
          entry("not", 1, 1, args -> !Values.isTrue(args.get(0))),
          entry("len", 1, 1, args -> (long) Values.length(args.get(0))),
          entry(
              "eq",
              2,
              ANY,
              args -> args.stream().skip(1).anyMatch(other -> Values.equal(args.get(0), other))),
          entry("ne", 2, 2, args -> !Values.equal(args.get(0), args.get(1))),
          entry("lt", 2, 2, args -> Values.compare(args.get(0), args.get(1)) < 0),
          entry("le", 2, 2, args -> Values.compare(args.get(0), args.get(1)) <= 0),
          entry("gt", 2, 2, args -> Values.compare(args.get(0), args.get(1)) > 0),
          entry("ge", 2, 2, args -> Values.compare(args.get(0), args.get(1)) >= 0),
          entry("index", 1, ANY, Builtins::index),
          entry("slice", 1, 3, Builtins::slice),
          entry("call", 1, ANY, Builtins::call),
          entry("print", 0, ANY, Builtins::print),
          entry(
              "println",
              0,
              ANY,
              args -> Values.join(args.stream().map(Values::print), "", " ", "\n")),
          entry(
              "printf",
              1,
              ANY,
              args -> Printf.format(Values.text(args.get(0)), args.subList(1, args.size()))),
          entry(
              "html",
              0,
              ANY,
              args -> Trusted.html(Escaper.html(text(args), false).replace("&#43;", "+"))),
          entry("js", 0, ANY, args -> js(text(args))),
          entry(
              "urlquery",
              0,
              ANY,
              args ->
                  new Trusted(
                      Trusted.Kind.URL,
                      URLEncoder.encode(text(args), UTF_8)
                          .replace("*", "%2A")
                          .replace("%7E", "~"))));

  private Builtins() {}

  private static Map.Entry<String, TemplateFunction> entry(
      String name, int least, int most, TemplateFunction function) {
    return Map.entry(name, function.taking(least, most));
  }

  private static String text(List<@Nullable Object> arguments) {
    return arguments.size() == 1 ? Values.text(arguments.get(0)) : print(arguments);
  }

  /** A space stands between two values when neither is a text. */
  private static String print(List<@Nullable Object> arguments) {
    StringBuilder out = new StringBuilder();
    for (int i = 0; i < arguments.size(); i++) {
      boolean spaced =
          i > 0 && !Values.isText(arguments.get(i - 1)) && !Values.isText(arguments.get(i));
      Values.checkSize(
          out.append(spaced ? " " : "").append(Values.print(arguments.get(i))).length());
    }
    return out.toString();
  }

  private static @Nullable Object index(List<@Nullable Object> arguments) {
    Object value = arguments.get(0);
    for (Object key : arguments.subList(1, arguments.size())) {
      if (value instanceof Map<?, ?> map) {
        value = map.get(Values.text(key));
      } else if (value instanceof List<?> list) {
        value = list.get(position(key, 0, list.size() - 1));
      } else {
        byte[] bytes = bytes(value);
        value = Byte.toUnsignedLong(bytes[position(key, 0, bytes.length - 1)]);
      }
    }
    return value;
  }

  private static Object slice(List<@Nullable Object> arguments) {
    Object value = arguments.get(0);
    int length = Values.length(value);
    int from = arguments.size() > 1 ? position(arguments.get(1), 0, length) : 0;
    int to = arguments.size() > 2 ? position(arguments.get(2), from, length) : length;
    return value instanceof List<?> list
        ? list.subList(from, to)
        : new String(bytes(value), from, to - from, UTF_8);
  }

  private static byte[] bytes(@Nullable Object value) {
    if (!Values.isText(value)) {
      throw new IllegalArgumentException(Values.describe(value) + " has no items.");
    }
    return Values.text(value).getBytes(UTF_8);
  }

  private static int position(@Nullable Object index, int least, int most) {
    if (index instanceof Number number
        && Values.isInteger(index)
        && number.longValue() >= least
        && number.longValue() <= most) {
      return number.intValue();
    }
    throw new IllegalArgumentException("The index " + Values.describe(index) + " is out of range.");
  }

  private static @Nullable Object call(List<@Nullable Object> arguments) {
    if (arguments.get(0) instanceof TemplateFunction function) {
      return function.apply(arguments.subList(1, arguments.size()));
    }
    throw new IllegalArgumentException(Values.describe(arguments.get(0)) + " is not a function.");
  }

  private static String js(String text) {
    return Escaper.replace(
        text,
        c ->
            "\\'\"".indexOf(c) >= 0
                ? "\\" + (char) c
                : c < ' ' || "<>&=\u2028\u2029".indexOf(c) >= 0 ? "\\u%04X".formatted(c) : null);
  }
}
