package dev.evalsync.judge.checks;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.InputFormat;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaException;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SchemaRegistryConfig;
import com.networknt.schema.SpecificationVersion;
import dev.evalsync.formats.config.Spelling;
import dev.evalsync.judge.graders.Regex;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Check;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Holds an answer to a JSON Schema. No reference leads outside the schema itself. */
final class JsonSchemaCheck {
  private static final String DEFAULT_DRAFT = SpecificationVersion.DRAFT_2020_12.getDialectId();
  private static final Set<String> KEYWORDS =
      Texts.words(
          """
          type enum const required properties additionalProperties patternProperties propertyNames minProperties maxProperties
          unevaluatedProperties dependencies dependentRequired dependentSchemas items prefixItems additionalItems unevaluatedItems
          contains minContains maxContains minItems maxItems uniqueItems minLength maxLength pattern format minimum maximum
          exclusiveMinimum exclusiveMaximum multipleOf allOf anyOf oneOf not if then else definitions id title description
          default examples deprecated readOnly writeOnly nullable contentEncoding contentMediaType contentSchema
          """);
  private static final int MAX_CACHED = 1_000;
  private static final int MAX_STARTS_TRIED = 200;
  private static final Map<String, Schema> COMPILED = new ConcurrentHashMap<>();

  private JsonSchemaCheck() {}

  static Optional<String> fault(JsonNode schema) {
    if (schema.isMissingNode() || schema.isNull()) {
      return Optional.empty();
    }
    if (!schema.isObject()) {
      return Optional.of("needs a JSON Schema as its value, written as a map, or no value.");
    }
    Optional<String> unknown =
        schema
            .propertyStream()
            .map(Map.Entry::getKey)
            .filter(key -> !KEYWORDS.contains(key) && !key.matches("\\$.*|x-.*"))
            .findFirst();
    if (unknown.isPresent()) {
      return Optional.of(
          "has \"%s\" in its schema, which JSON Schema would ignore.%s"
              .formatted(
                  Texts.shorten(unknown.get(), 60), Spelling.didYouMean(unknown.get(), KEYWORDS)));
    }
    try {
      compiled(schema);
      return Optional.empty();
    } catch (SchemaException | IllegalArgumentException | StackOverflowError e) {
      return Optional.of(
          "needs a valid JSON Schema that refers to nothing outside itself: "
              + Texts.sentence(Texts.shorten(Texts.rootMessage(e), 300)));
    }
  }

  private static Schema compiled(JsonNode written) {
    if (COMPILED.size() > MAX_CACHED) {
      COMPILED.clear();
    }
    return COMPILED.computeIfAbsent(
        Json.write(withImpliedType(written)),
        text -> {
          Registry.INSTANCE
              .getSchema(SchemaLocation.of(written.path("$schema").asText(DEFAULT_DRAFT)))
              .validate(text, InputFormat.JSON)
              .stream()
              .findFirst()
              .ifPresent(
                  error -> {
                    throw new IllegalArgumentException(error.toString());
                  });
          Schema schema = Registry.INSTANCE.getSchema(text, InputFormat.JSON);
          schema.initializeValidators();
          return schema;
        });
  }

  /**
   * By the standard, {@code required} passes anything that is no object, which nobody means by it.
   */
  private static JsonNode withImpliedType(JsonNode schema) {
    return !schema.has("type") && (schema.has("required") || schema.has("properties"))
        ? Json.object().put("type", "object").setAll((ObjectNode) schema)
        : schema;
  }

  /** Made at first use. It may load only the drafts themselves, which the library carries. */
  private static final class Registry {
    static final SchemaRegistry INSTANCE =
        SchemaRegistry.withDefaultDialect(
            SpecificationVersion.DRAFT_2020_12,
            registry ->
                registry
                    .schemaLoader(
                        loader ->
                            loader
                                .fetchRemoteResources(false)
                                .allow(
                                    iri ->
                                        iri.toString()
                                            .matches(
                                                "(https?://json-schema\\.org/|classpath:/?)draft[\\w/-]*#?")))
                    .schemaRegistryConfig(
                        SchemaRegistryConfig.builder()
                            .locale(Locale.ENGLISH)
                            .formatAssertionsEnabled(true)
                            .regularExpressionFactory(
                                regex -> {
                                  Pattern pattern = Pattern.compile(regex);
                                  return text -> Regex.isFound(pattern, text);
                                })
                            .build()));
  }

  static Observation observe(Check check, String answer) {
    List<JsonNode> candidates =
        check.is("embedded")
            ? embedded(answer)
            : Stream.of(Json.parseOrMissing(answer)).filter(json -> !json.isMissingNode()).toList();
    String subject = check.is("embedded") ? "The answer holds " : "The answer is ";
    if (candidates.isEmpty()) {
      return new Observation(false, subject + (check.is("embedded") ? "no JSON." : "not JSON."));
    }
    if (!check.value().isObject()) {
      return new Observation(true, subject + "JSON.");
    }
    String errors = "";
    for (JsonNode json : candidates) {
      try {
        errors =
            compiled(check.value()).validate(Json.write(json), InputFormat.JSON).stream()
                .limit(3)
                .map(error -> error.toString().replaceFirst("^: ", ""))
                .collect(Collectors.joining("; "));
      } catch (SchemaException | StackOverflowError e) {
        throw CallFailedException.ofRow(
            "bad_schema",
            "The schema can't be applied. See that it does not refer to itself without end.");
      }
      if (errors.isEmpty()) {
        return new Observation(true, subject + "JSON that fits the schema.");
      }
    }
    return new Observation(
        false, subject + "JSON that does not fit the schema: " + Texts.sentence(errors));
  }

  /** The objects that stand within a text. */
  private static List<JsonNode> embedded(String text) {
    List<JsonNode> found = new ArrayList<>();
    int tried = 0;
    int at = 0;
    while (at < text.length() && tried < MAX_STARTS_TRIED) {
      int length = 1;
      if (text.charAt(at) == '{') {
        tried++;
        try (JsonParser parser = Json.parser(new StringReader(text.substring(at)))) {
          parser.nextToken();
          found.add(Json.read(parser));
          length = (int) parser.currentLocation().getCharOffset();
        } catch (IOException e) {
          // This brace is part of the prose.
        }
      }
      at += length;
    }
    return found;
  }
}
