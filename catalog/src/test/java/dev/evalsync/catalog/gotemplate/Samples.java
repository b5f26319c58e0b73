package dev.evalsync.catalog.gotemplate;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Runs a template over plain maps and lists. */
final class Samples implements Host {
  static final Map<String, Object> DATA =
      Map.ofEntries(
          Map.entry("Title", "A <b> & \"c\" 'd' </script>"),
          Map.entry("Plain", "word"),
          Map.entry("Empty", ""),
          Map.entry("Link", "https://example.com/a b?x=1&y=%20é"),
          Map.entry("Script", "javascript:alert(1)"),
          Map.entry("Odd", "1+1=2\n\\ `é😀` {x};\u2028"),
          Map.entry("Count", 42L),
          Map.entry("Zero", 0L),
          Map.entry("Ratio", 0.125),
          Map.entry("Yes", true),
          Map.entry("Tags", List.of("x", "<y>", "z z")),
          Map.entry("None", List.of()),
          Map.entry("Map", Map.of("b", "two", "a", 1L)),
          Map.entry("Html", Trusted.html("<i title=\">\">a &amp; b</i>")),
          Map.entry(
              "Tree",
              Map.of(
                  "Name",
                  "r",
                  "Kids",
                  List.of(Map.of("Name", "k", "Kids", List.of(Map.of("Name", "g")))))));

  final List<String> warnings = new ArrayList<>();

  String render(String source) {
    TemplateFile file = TemplateFile.parse("t.html", source, Map.of());
    return new GoTemplate(
            file.body(),
            name -> Optional.ofNullable(file.defines().getOrDefault(name, file.blocks().get(name))))
        .render(DATA, this);
  }

  @Override
  public @Nullable Object member(
      Object of, String name, List<@Nullable Object> arguments, Position at) {
    if (of instanceof Map<?, ?> map && arguments.isEmpty()) {
      return map.get(name);
    }
    throw new IllegalArgumentException("There is no field " + name + ".");
  }

  @Override
  public void warn(Position at, String message) {
    warnings.add(at + ": " + message);
  }
}
