package dev.evalsync.catalog.gotemplate;

import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Makes templates over {@link Samples#DATA} that mix the language's parts with HTML's contexts. */
final class RandomTemplates {
  private static final List<String> TEXTS =
      List.of(
          ".Title",
          ".Plain",
          ".Empty",
          ".Link",
          ".Script",
          ".Odd",
          ".Map.b",
          "\"a\\tb\\u00e9\"",
          "`r\"w`",
          "(index .Tags 1)");
  private static final List<String> NUMBERS =
      List.of(".Count", ".Zero", "-7", "0x1F", "'a'", "1_000", "(len .Tags)", "(len .Odd)");
  private static final List<String> OTHERS =
      List.of(
          ".Ratio",
          "2.50",
          "1e3",
          "1234567.5",
          "0.00001",
          ".Yes",
          "false",
          ".Tags",
          ".None",
          ".Map",
          ".Html",
          "(slice .Tags 1)",
          "(slice .Plain 1 3)");
  private static final List<String> PLACES =
      List.of(
          "§",
          "<p>§</p>",
          "a < b §",
          "<title>§ <i></title>",
          "<textarea>§</textarea>",
          "<!-- § -->",
          "<a title=\"§\">",
          "<a title='§'>",
          "<a title=x§>",
          "<a href=\"§\">",
          "<a href='/p/§'>",
          "<a href=\"/s?q=§#§\">",
          "<img src=/§ alt=\"\">",
          "<img srcset=\"§\">",
          "<a data-url=\"§\">",
          "<input §>",
          "<a onclick=\"f(§)\">",
          "<a onclick=\"f('§', &quot;§&quot;)\">",
          "<script>var x = §;</script>",
          "<script>f(\"§\", '\\'§')</script>",
          "<script>x = /a§/.test(y) / 2; // §\n</script>",
          "<script>/* § */ return /[/]\"/ + §</script>",
          "<script type=\"application/ld+json\">{\"a\": §}</script>",
          "<script type=\"text/template\"><b>§</b></script>",
          "<style>p { color: § } /* c */</style>",
          "<style>p { content: \"§\" }</style>",
          "<p style=\"background: url('§')\">",
          "<p style=\"background: url(/a?§); width: §\">");
  private static final List<String> FORMATS =
      List.of(
          "%v",
          "%s",
          "%d",
          "%q",
          "%5v|",
          "%-6v|",
          "%05d",
          "%+d",
          "%x",
          "%.2f",
          "%8.3f",
          "%e",
          "%g",
          "%.3g",
          "%t",
          "%.3s",
          "%v%%",
          "%v %v",
          "%[1]v%[1]v");

  private final Random random;

  RandomTemplates(long seed) {
    random = new Random(seed);
  }

  String next() {
    return "{{define \"item\"}}{{.}}{{end}}{{define \"tree\"}}{{.Name}}{{range .Kids}}({{template"
        + " \"tree\" .}}){{end}}{{end}}{{$v := "
        + value()
        + "}}"
        + html(2);
  }

  private String html(int depth) {
    StringBuilder html = new StringBuilder();
    for (int i = random.nextInt(2); i < 2; i++) {
      html.append(
          depth > 0 && random.nextBoolean()
              ? control(() -> html(depth - 1))
              : Pattern.compile("§")
                  .matcher(pick(PLACES))
                  .replaceAll(
                      hole ->
                          Matcher.quoteReplacement(
                              random.nextInt(8) == 0 ? control(this::print) : print())));
    }
    return html.toString();
  }

  private String control(Supplier<String> body) {
    return switch (random.nextInt(6)) {
      case 0 ->
          "{{if "
              + condition()
              + "}}"
              + body.get()
              + "{{else if "
              + value()
              + "}}"
              + body.get()
              + "{{else}}-{{end}}";
      case 1 -> "{{with $w := " + value() + "}}{{.}}{{$w}}{{else}}" + body.get() + "{{end}}";
      case 2 ->
          "{{range $i, $e := $"
              + pick(List.of(".Tags", ".None", ".Map"))
              + "}}{{$i}}{{$v = $e}}"
              + body.get()
              + "{{else}}none{{end}}";
      case 3 ->
          "{{range $i, $e := $.Tags}}{{if eq $i 1}}{{"
              + pick(List.of("break", "continue"))
              + "}}{{end}}"
              + body.get()
              + "{{end}}";
      case 4 ->
          " \n {{- /* c */ -}} \t" + body.get() + " {{- if " + condition() + " -}} y {{ end }}";
      default -> "{{template \"tree\" $.Tree}}" + body.get();
    };
  }

  private String print() {
    return switch (random.nextInt(10)) {
      case 0 -> "{{printf \"" + pick(FORMATS) + "\" " + value() + "}}";
      case 1 -> "{{" + value() + " | printf \"" + pick(FORMATS) + "\"}}";
      case 2 ->
          "{{"
              + pick(List.of("print", "println", "and", "or"))
              + " "
              + value()
              + " "
              + value()
              + "}}";
      case 3 -> "{{" + condition() + "}}";
      case 4 -> "{{template \"item\" " + value() + "}}";
      case 5 -> "{{$v}}";
      case 6 -> "{{" + of(TEXTS) + " | " + pick(List.of("js", "len", "not")) + "}}";
      default -> "{{ " + value() + " }}";
    };
  }

  private String condition() {
    List<String> kind = random.nextBoolean() ? TEXTS : NUMBERS;
    return pick(List.of("eq", "ne", "lt", "le", "gt", "ge")) + " " + of(kind) + " " + of(kind);
  }

  private String value() {
    return of(pick(List.of(TEXTS, TEXTS, NUMBERS, OTHERS)));
  }

  /** Reads fields from {@code $}, as the dot changes. */
  private String of(List<String> values) {
    return pick(values).replaceAll("(?<!\\w)\\.(?=[A-Z])", "\\$.");
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
