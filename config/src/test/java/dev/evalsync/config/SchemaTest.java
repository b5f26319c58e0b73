package dev.evalsync.config;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.evalsync.formats.config.KeyListener;
import dev.evalsync.formats.config.Section;
import dev.evalsync.formats.yaml.Yaml;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/**
 * Makes the JSON Schema of evalsync.yml by listening to its reader. Rewrite the file with
 * -Dschemas.update=true.
 */
class SchemaTest {
  private static final Path FILE =
      TestFiles.ROOT.resolve("config/src/main/resources/dev/evalsync/config/evalsync.schema.json");
  // Between them, these open every section and every type of target. The reader then names the
  // other keys.
  private static final List<String> SAMPLES =
      List.of(
          """
          judge: {type: openai, model: m, price: {input: 1, output: 2}}
          embeddings: {type: openai, model: m}
          calibration: {file: labels.jsonl}
          slack: {dataset: a, bot_token_env: BOT, app_token_env: APP}
          targets:
            a: {type: recorded, file: a.jsonl}
            b: {type: openai, model: m}
            c: {type: http, url: "http://localhost"}
            d: {type: command, command: [x]}
            e: {type: command, command: [x], persistent: true}
            f: {type: python, function: "a:b"}
            g: {type: node, function: "a:b"}
          datasets:
            - name: a
              git: {url: "https://example.com/a/b.git"}
              target: {type: echo}
              publish: {langsmith: {dataset: d}, langfuse: {dataset: d}}
              langsmith_hook: {secret_env: HOOK}
            - {name: b, langsmith: {dataset: d}}
            - {name: c, langfuse: {dataset: d}}
          """,
          "target: {type: echo}\njudge: {type: local}\n");

  /** Every target shares one definition. */
  private static final class Writer implements KeyListener {
    final ObjectNode root =
        Json.object()
            .put("$schema", "http://json-schema.org/draft-07/schema#")
            .put("title", "evalsync.yml");

    ObjectNode at(String name) {
      ObjectNode node = root;
      for (String step : name.isEmpty() ? new String[0] : name.replace("[", ".[").split("\\.")) {
        boolean target = step.equals("target") || node == root.at("/properties/targets");
        node =
            step.startsWith("[")
                ? node.withObjectProperty("items")
                : node == root.at("/properties/targets")
                    ? node.withObjectProperty("additionalProperties")
                    : node.withObjectProperty("properties").withObjectProperty(step);
        if (target) {
          node.put("$ref", "#/definitions/target");
          node = root.withObjectProperty("definitions").withObjectProperty("target");
        }
      }
      return node;
    }

    @Override
    public void allows(String place, List<String> keys) {
      at(place).put("additionalProperties", false);
      keys.stream().sorted().forEach(key -> at(place.isEmpty() ? key : place + "." + key));
    }

    @Override
    public void takes(String name, Supplier<ObjectNode> schema) {
      ObjectNode node = at(name);
      ObjectNode told = schema.get();
      if (!node.has("type") && node.path("enum").size() <= told.path("enum").size()) {
        node.setAll(told);
      }
    }
  }

  private static Config read(String yaml, KeyListener listener) {
    return Config.read(
        Section.of(
                Path.of("evalsync.yml"),
                Yaml.parse("evalsync.yml", yaml),
                name -> new Secret(name, null))
            .heardBy(listener));
  }

  @Test
  void shippedSchemaIsWhatTheReaderTakes() {
    Writer writer = new Writer();
    SAMPLES.forEach(sample -> read(sample, writer));
    String schema = Json.writeIndented(writer.root) + "\n";
    if (Boolean.getBoolean("schemas.update")) {
      TestFiles.write(FILE, schema);
    }
    assertThat(TestFiles.read(FILE)).isEqualTo(schema);
  }

  @Test
  void schemaTakesTheSamplesAndNamesSlips() {
    Schema schema =
        SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7)
            .getSchema(TestFiles.read(FILE));
    assertThat(SAMPLES)
        .allSatisfy(sample -> assertThat(schema.validate(Yaml.parse("f", sample))).isEmpty());
    assertThat(
            schema.validate(
                Yaml.parse(
                    "f",
                    "gate: {min_pas_rate: 1, max_skip_rate: 2}\n"
                        + "datasets: [{name: a, target: {type: pyton}}]")))
        .hasSize(3);
  }
}
