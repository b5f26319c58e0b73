package dev.evalsync.formats.yaml;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.json.Json;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class YamlTest {
  private static final List<String> KEYS =
      List.of("a", "b", "c d", "e ", " f", "null", "True", "- g", "<<", "é", "# h");
  private static final List<String> PIECES =
      List.of(
          "x",
          "Yes",
          "é",
          " ",
          " ",
          ", ",
          "true",
          "True",
          "FALSE",
          "null",
          "Null",
          "~",
          "0",
          "42",
          "007",
          "1.10",
          "1e3",
          "2026-03-15",
          ":",
          ": ",
          "#",
          " #",
          "\"",
          "'",
          "\\",
          "[",
          "]",
          "{",
          "}",
          "-",
          "?",
          "&",
          "*",
          "!",
          "|",
          ">",
          "%",
          "@",
          "\t",
          "\r",
          "\n  ",
          "\u0085",
          "\u2028",
          ".");

  @Test
  void readsSimpleFrontmatterAsAnIndependentReaderDoes() {
    Random random = new Random(1);
    int taken = 0;
    for (int i = 0; i < 100_000; i++) {
      StringBuilder text = new StringBuilder();
      for (int line = random.nextInt(2); line >= 0; line--) {
        String value =
            random
                .ints(random.nextInt(4), 0, PIECES.size())
                .mapToObj(PIECES::get)
                .collect(Collectors.joining());
        String frame =
            List.of("%s", "x%s", "\"%s\"", "'%s'", "[%s]", "[x, y%s]").get(random.nextInt(6));
        text.append(KEYS.get(random.nextInt(KEYS.size())))
            .append(": ")
            .append(frame.replace("%s", value))
            .append('\n');
      }
      Optional<JsonNode> flat = FlatYamlOracle.parse(text.toString());
      if (flat.isPresent()) {
        taken++;
        assertThat(Json.write(flat.get()))
            .as("%s", text)
            .isEqualTo(Json.write(Yaml.parse("f", text.toString())));
      }
    }
    assertThat(taken).isGreaterThan(10_000);
  }
}
