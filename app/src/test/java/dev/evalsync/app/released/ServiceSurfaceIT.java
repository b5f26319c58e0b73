package dev.evalsync.app.released;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A running service has every route, JSON key and metric that a release had. */
class ServiceSurfaceIT {
  private static final Pattern SERIES = Pattern.compile("(?m)^(evalsync_\\w+)\\{(.*)} ");
  private static final Pattern LABEL = Pattern.compile("(\\w+)=\"([^\"]*)\"");

  @Test
  void everyReleasedRouteAndMetricIsKept(@TempDir Path folder) {
    try (LocalServer model = LocalServer.passingJudge();
        TestService service =
            TestService.start(folder, config(folder, model), Map.of("KEY", "k"))) {
      service.awaitRuns("d", 1);
      // OpenApiIT shows that the service answers as this document says.
      JsonNode api = service.get("/api/v1/openapi.json").json();
      Released.assertKept("routes.txt", routes(api));
      Api.eventually(
          () -> Released.assertKept("metrics.txt", metrics(service.get("/metrics").body())));
      String run = service.dataset("d").get("latest_run").asText();
      // Commit statuses and Slack replies that were already sent link to these.
      for (String page :
          List.of(
              "/",
              "/datasets/d",
              "/datasets/d/row?id=r0",
              "/runs/" + run,
              "/compare?a=" + run + "&b=" + run)) {
        assertThat(service.get(page).status()).as(page).isEqualTo(200);
      }
    }
  }

  private static String config(Path folder, LocalServer model) {
    TestFiles.write(folder.resolve("rows.jsonl"), TestFiles.notedRows(2));
    return model.asJudge()
        + model.asTarget()
        + """
        datasets:
          - {name: d, files: rows.jsonl}
          - {name: hosted, langsmith: {dataset: d, base_url: "%s", api_key_env: KEY, write_back: true}}
        """
            .formatted(model.url());
  }

  private static Stream<String> routes(JsonNode api) {
    return api.get("paths").properties().stream()
        .flatMap(
            path ->
                path.getValue().properties().stream()
                    .filter(method -> method.getValue().has("responses"))
                    .flatMap(
                        method ->
                            operation(
                                method.getKey() + " " + path.getKey(), method.getValue(), api)));
  }

  private static Stream<String> operation(String route, JsonNode operation, JsonNode api) {
    Stream<String> parameters =
        operation
            .path("parameters")
            .valueStream()
            .map(parameter -> route + " takes " + resolve(parameter, api).path("name").asText());
    Stream<String> replies =
        operation.get("responses").properties().stream()
            .flatMap(
                reply ->
                    resolve(reply.getValue(), api).path("content").properties().stream()
                        .flatMap(
                            content ->
                                shape(
                                    route + " " + reply.getKey() + " " + content.getKey() + " $",
                                    content.getValue().path("schema"),
                                    api)));
    return Stream.of(Stream.of(route), parameters, replies).flatMap(lines -> lines);
  }

  /** A line for each key, type and enum value, however the schema names or nests its parts. */
  private static Stream<String> shape(String place, JsonNode reference, JsonNode api) {
    JsonNode schema = resolve(reference, api);
    Stream.Builder<Stream<String>> parts = Stream.builder();
    parts.add(Stream.of(place));
    JsonNode type = schema.path("type");
    parts.add(
        (type.isTextual() ? Stream.of(type) : type.valueStream())
            .map(name -> place + " is " + name.asText()));
    parts.add(schema.path("enum").valueStream().map(word -> place + " may be " + word.asText()));
    parts.add(
        schema.path("required").valueStream().map(key -> place + " always has " + key.asText()));
    schema
        .path("properties")
        .properties()
        .forEach(key -> parts.add(shape(place + "." + key.getKey(), key.getValue(), api)));
    if (schema.has("items")) {
      parts.add(shape(place + "[]", schema.get("items"), api));
    }
    Stream.of("anyOf", "oneOf", "allOf")
        .flatMap(choice -> schema.path(choice).valueStream())
        .forEach(option -> parts.add(shape(place, option, api)));
    return parts.build().flatMap(lines -> lines);
  }

  private static JsonNode resolve(JsonNode node, JsonNode api) {
    return node.has("$ref") ? api.at(node.get("$ref").asText().substring(1)) : node;
  }

  /** Each name with exactly its labels, since another label changes what a query matches. */
  private static Stream<String> metrics(String scrape) {
    return SERIES
        .matcher(scrape)
        .results()
        .flatMap(
            series -> {
              List<MatchResult> labels = LABEL.matcher(series.group(2)).results().toList();
              String name = series.group(1);
              return Stream.concat(
                  Stream.of(name + " by " + labels.stream().map(label -> label.group(1)).toList()),
                  labels.stream()
                      .filter(label -> !List.of("dataset", "le").contains(label.group(1)))
                      .map(label -> name + " has " + label.group()));
            });
  }
}
