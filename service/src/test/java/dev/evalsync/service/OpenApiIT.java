package dev.evalsync.service;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OpenApiIT {
  private static final ObjectMapper PLAIN = new ObjectMapper();

  private final Set<String> tried = new TreeSet<>();
  private Api service;
  private JsonNode document;

  @Test
  void everyOperationRepliesAsDescribed(@TempDir Path folder) throws IOException {
    String config =
        "datasets: [{name: d, files: \"%s\", target: {type: recorded, file: \"%s\"}}]"
            .formatted(TestFiles.SAMPLE, TestFiles.SAMPLE_ANSWERS);
    try (TestService running = TestService.start(folder, config)) {
      service = running;
      document = PLAIN.readTree(service.get("/api/v1/openapi.json").body());
      // A key that the document does not name is a fault of the document.
      document
          .findParents("properties")
          .forEach(object -> ((ObjectNode) object).put("additionalProperties", false));
      String run = service.awaitRuns("d", 1).get("run").asText();
      String datasets = "/api/v1/datasets/{dataset}";

      call("POST", "/api/v1/runs/{id}/baseline", "", 202, run);
      Api.eventually(
          () -> assertThat(service.dataset("d").at("/score_drift/rows").asInt()).isEqualTo(49));
      String later = call("POST", datasets + "/runs", "", 202, "d").get("run").asText();
      call("GET", "/api/v1/runs/{id}", "", 200, later);
      service.awaitRun(later);
      call("GET", "/api/v1/runs/{id}", "", 200, later);
      call("GET", "/api/v1/runs/{id}", "", 404, "none");
      call("POST", "/api/v1/runs/{id}/cancel", "", 409, later);
      call("POST", datasets + "/confirm-removals", "", 202, "d");
      call("GET", "/api/v1/runs/{id}/compare/{later}", "", 200, run, later);
      call("POST", datasets + "/examples", "{\"id\":\"new\",\"input\":\"q\"}", 202, "d");
      call("POST", datasets + "/examples", "{", 400, "d");
      service.awaitRows("d", 50);
      call("GET", datasets + "/examples/{id}", "", 200, "d", "new");
      call("PATCH", datasets + "/examples/{id}", "{\"notes\":\"Says so\"}", 202, "d", "new");
      call("POST", datasets + "/examples", "{\"id\":\"arbelo-parent\",\"input\":\"q\"}", 202, "d");
      String drawn = call("GET", "/api/v1/runs/{id}/review", "", 200, later).get("id").asText();
      call(
          "POST",
          "/api/v1/runs/{id}/labels",
          "{\"id\":\"%s\",\"repetition\":0,\"label\":true}".formatted(drawn),
          202,
          later);
      call("GET", datasets + "/labels", "", 200, "d");
      call("DELETE", datasets + "/examples/{id}", "", 202, "d", "new");
      service.awaitRows("d", 49);
      call("GET", datasets + "/examples/{id}/history", "", 200, "d", "new");
      for (String path :
          List.of(
              "/api/v1/datasets",
              datasets,
              datasets + "/examples",
              datasets + "/runs",
              "/api/v1/openapi.json",
              "/healthz",
              "/readyz",
              "/metrics")) {
        call("GET", path, "", 200, "d");
      }
      for (String hook :
          List.of("/hooks/git/{dataset}", "/hooks/slack", "/hooks/langsmith/{dataset}")) {
        call("POST", hook, "{}", 404, "d");
      }
    }
    assertThat(tried).containsExactlyInAnyOrderElementsOf(document.findValuesAsText("operationId"));
  }

  private JsonNode call(String method, String template, String body, int status, String... values)
      throws IOException {
    Api.Reply reply =
        service.send(
            method, template.replaceAll("\\{\\w+}", "%s").formatted((Object[]) values), body);
    assertThat(reply.status()).as(method + " " + template + ": " + reply.body()).isEqualTo(status);
    JsonNode operation = document.get("paths").get(template).get(method.toLowerCase(Locale.ROOT));
    tried.add(operation.get("operationId").asText());
    String type = reply.headers().firstValue("Content-Type").orElseThrow().split(";")[0];
    ObjectNode schema =
        operation
            .get("responses")
            .get(status >= 400 ? "default" : "" + status)
            .get("content")
            .get(type)
            .get("schema")
            .deepCopy();
    schema.set("components", document.get("components"));
    JsonNode value =
        type.matches(".*\\Wjson") ? PLAIN.readTree(reply.body()) : TextNode.valueOf(reply.body());
    assertThat(
            SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
                .getSchema(schema)
                .validate(value))
        .as(template)
        .isEmpty();
    return value;
  }
}
