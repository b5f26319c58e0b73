package dev.evalsync.schemas.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.rows.Notes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonTest {
  @ParameterizedTest
  @ValueSource(strings = {"9007199254740993", "1766200000.000100", "1.10", "-0.0", "1e-7", "1E400"})
  void keepsTheDigitsOfNumbers(String digits) throws Exception {
    String json = "{\"n\":" + digits + "}";
    assertThat(Json.write(Json.parse(json))).isEqualTo(json);
    assertThat(RecordJson.string(RecordJson.parse(json.getBytes(UTF_8), JsonNode.class)))
        .isEqualTo(json);
  }

  @Test
  void hashIgnoresKeyOrderButNotValues() throws Exception {
    String hash = Hashes.of(Json.parse("{\"a\":1,\"b\":{\"x\":1,\"y\":2}}"));
    assertThat(Hashes.of(Json.parse("{\"b\":{\"y\":2,\"x\":1},\"a\":1}"))).isEqualTo(hash);
    assertThat(Hashes.of(Json.parse("{\"a\":\"1\",\"b\":{\"x\":1,\"y\":2}}"))).isNotEqualTo(hash);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "{} {}", "{\"a\":1,\"a\":2}", "[1,"})
  void refusesWhatIsNotExactlyOneValue(String text) {
    assertThatThrownBy(() -> Json.parse(text)).isInstanceOf(JsonProcessingException.class);
  }

  @Test
  void keepsHalfOfSurrogatePair() throws Exception {
    String json = "\"😀 cut \\ud83d\"";
    assertThat(Json.write(Json.parse(json))).isEqualTo(json);
  }

  @Test
  void stampsTheDocumentedNote() {
    assertThat(Notes.hash(" They have two plants in Ontario\r\n")).isEqualTo("sha256:1f481cf1");
  }
}
