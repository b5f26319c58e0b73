package dev.evalsync.schemas.events;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.evalsync.schemas.events.StatusEvent.ProblemCleared;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class EventsTest {
  private static final Path SCHEMA =
      Path.of("src/main/resources/dev/evalsync/schemas/events-v1.schema.json");
  private static final ObjectMapper PLAIN = new ObjectMapper();

  static List<Event> events() {
    return Stream.concat(SampleEvents.all().stream(), SampleEvents.ofTheOperator().stream())
        .toList();
  }

  @BeforeAll
  static void updateSchemaIfAsked() throws IOException {
    if (Boolean.getBoolean("schemas.update")) {
      Files.createDirectories(SCHEMA.getParent());
      Files.writeString(SCHEMA, new SchemaWriter().events().toPrettyString() + "\n");
    }
  }

  @Test
  void publishedSchemaFollowsTheRecords() throws IOException {
    assertThat(PLAIN.readTree(SCHEMA.toFile()))
        .as("Run with -Dschemas.update=true after changing an event")
        .isEqualTo(new SchemaWriter().events());
  }

  /** Each file holds what a release wrote. It never changes; a new release adds its own. */
  @ParameterizedTest
  @ValueSource(strings = {"events-v1.jsonl", "events-v1-release-1.1.jsonl"})
  void readsEveryReleasedEventWhole(String sample) throws Exception {
    List<String> lines = Files.readAllLines(Path.of("src/test/resources", sample));
    assertThat(lines).isNotEmpty();
    for (String line : lines) {
      JsonNode again = PLAIN.readTree(Events.value(Events.read(line.getBytes(UTF_8), Event.class)));
      assertHolds(again, PLAIN.readTree(line));
    }
  }

  /** A later version may write more keys, and no other difference is allowed. */
  private static void assertHolds(JsonNode now, JsonNode then) {
    if (then.isObject()) {
      then.properties().forEach(field -> assertHolds(now.path(field.getKey()), field.getValue()));
    } else if (then.isArray()) {
      assertThat(now).hasSameSizeAs(then);
      IntStream.range(0, then.size()).forEach(i -> assertHolds(now.get(i), then.get(i)));
    } else {
      assertThat(now).isEqualTo(then);
    }
  }

  @Test
  void everyEventHasSample() {
    assertThat(events().stream().<Class<?>>map(Event::getClass))
        .containsAll(SchemaWriter.eventTypes(Event.class));
  }

  @ParameterizedTest
  @MethodSource("events")
  void whatIsSerializedMeetsTheSchemaAndReadsBack(Event event) throws Exception {
    // The published schema allows more keys, for later versions; today's output must have none.
    JsonNode strict = PLAIN.readTree(SCHEMA.toFile());
    strict.get("$defs").forEach(type -> ((ObjectNode) type).put("additionalProperties", false));
    Schema schema =
        SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12).getSchema(strict);
    ObjectNode written = (ObjectNode) PLAIN.readTree(Events.value(event));

    assertThat(schema.validate(written)).isEmpty();
    assertThat(schema.validate(written.without("dataset"))).isNotEmpty();
    assertThat(Events.read(Events.value(event), Event.class)).isEqualTo(event);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          not json | not an event
          [] | no schema_version
          {"type":"problem_cleared","dataset":"d","about":"x"} | no schema_version
          {"type":"problem_cleared","schema_version":2,"dataset":"d","about":"x"} | Upgrade
          {"type":"problem_cleared","schema_version":1,"dataset":"d"} | about
          {"type":"problem_cleared","schema_version":1,"dataset":"a/b","about":"x"} | valid name
          {"type":"new_kind","schema_version":1,"dataset":"d"} | new_kind
          {"type":"published_row","schema_version":1,"dataset":"d","id":"a","hash":"h"} | does not belong
          {"type":"problem_raised","schema_version":1,"dataset":"d","about":"x","message":"m","at":"noon"} | noon
          """)
  void namesWhyRecordIsUnreadable(String json, String cause) {
    assertThatThrownBy(() -> Events.read(json.getBytes(UTF_8), StatusEvent.class))
        .isInstanceOf(UnreadableEventException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void readsEventWithKeysFromLaterVersion() throws Exception {
    String json =
        """
        {"type":"problem_cleared","schema_version":1,"dataset":"d","about":"x","later":{"a":1}}\
        """;
    assertThat(Events.read(json.getBytes(UTF_8), Event.class))
        .isEqualTo(new ProblemCleared("d", "x"));
  }
}
