package dev.evalsync.app.hosted;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.testkit.hosted.LangSmithStandIn;
import dev.evalsync.testkit.hosted.LangfuseStandIn;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;

/**
 * Holds the stand-ins to the vendors' npm clients; docs/reference/langsmith-langfuse.md says how to
 * run it.
 */
@EnabledIfEnvironmentVariable(named = "VENDOR_CLIENTS", matches = ".+")
class VendorClientsTest {
  @TempDir Path folder;

  @Test
  void theClientsAndEvalsyncReadEachOthersWrites() throws Exception {
    try (LangSmithStandIn smith = new LangSmithStandIn();
        LangfuseStandIn fuse = new LangfuseStandIn()) {
      JsonNode run = smith.addRun("{\"question\":\"Q\"}", "{\"answer\":\"A\"}");
      smith.addFeedback(run, "app", "Wrong");
      Map<String, String> variables = new HashMap<>(smith.variables());
      variables.putAll(fuse.variables());
      variables.put("RUN_ID", run.get("id").asText());
      TestFiles.write(folder.resolve("rows.jsonl"), TestFiles.read(TestFiles.SAMPLE));

      node("seed", variables);
      for (String arguments :
          List.of(
              "langsmith:research",
              "langfuse:team/research",
              "rows.jsonl --publish langsmith:published",
              "rows.jsonl --publish langfuse:published")) {
        Cli sync = Cli.run(folder, variables, (Object[]) ("sync " + arguments).split(" "));
        assertThat(sync.exit()).as(sync.err()).isZero();
      }
      node("verify", variables);
    }
  }

  private void node(String step, Map<String, String> variables) throws Exception {
    Path log = folder.resolve(step + ".log");
    ProcessBuilder node =
        new ProcessBuilder("node", "src/test/node/vendor-clients.cjs", step)
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    node.environment().keySet().retainAll(Set.of("PATH"));
    node.environment().putAll(variables);
    node.environment()
        .putAll(
            Map.of(
                "NODE_PATH",
                System.getenv("VENDOR_CLIENTS") + "/node_modules",
                "LANGSMITH_TRACING",
                "false",
                "LANGFUSE_TRACING_ENABLED",
                "false",
                "OTEL_SDK_DISABLED",
                "true"));
    Process process = node.start();
    try {
      assertThat(process.waitFor(2, TimeUnit.MINUTES) && process.exitValue() == 0)
          .as(TestFiles.read(log))
          .isTrue();
    } finally {
      process.destroyForcibly();
    }
  }
}
