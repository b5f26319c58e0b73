package dev.evalsync.app.runs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A folder with a configuration, rows and recorded answers. JSON is written with single quotes. */
record Project(Path folder) {
  static final String PASS = "{\"reason\":\"fine\",\"score\":1}";
  static final Map<String, String> VARIABLES = Map.of("KEY", "sk-hush");

  Project config(String yaml) {
    TestFiles.write(folder.resolve("evalsync.yml"), yaml);
    return this;
  }

  Project write(String file, String... lines) {
    TestFiles.write(folder.resolve(file), String.join("\n", lines).replace('\'', '"') + "\n");
    return this;
  }

  /** Rows {@code r0} and on, whose input is {@code q0} and so on, and whose reference is Paris. */
  Project rows(int count) {
    return write(
        "rows.jsonl",
        lines(count, i -> "{'id':'r" + i + "','input':'q" + i + "','expected':'Paris'}"));
  }

  Project answers(int count, IntFunction<String> answer) {
    return write(
        "answers.txt", lines(count, i -> "{'id':'r" + i + "','answer':'" + answer.apply(i) + "'}"));
  }

  static String[] lines(int count, IntFunction<String> line) {
    return IntStream.range(0, count).mapToObj(line).toArray(String[]::new);
  }

  Cli cli(Object... args) {
    return Cli.run(folder, VARIABLES, args);
  }

  /** Runs the rows, with JSON output unless the options choose a format. */
  Cli run(Object... options) {
    List<Object> args = new ArrayList<>(List.of("run", "rows.jsonl"));
    args.addAll(List.of(options));
    if (!args.contains("--format")) {
      args.addAll(List.of("--format", "json"));
    }
    if (Files.exists(folder.resolve("answers.txt"))) {
      args.addAll(List.of("--answers", "answers.txt"));
    }
    return cli(args.toArray());
  }

  /** The result of the first row, scored once. */
  JsonNode result() {
    Cli run = run("--repetitions", 1);
    assertThat(run.exit()).as(run.err()).isLessThan(2);
    return run.json().at("/examples/0/results/0");
  }

  /** A line of configuration for a model on this server. */
  static String model(String key, String type, LocalServer server, String more) {
    return "%s: {type: %s, base_url: \"%s/v1\", model: m, api_key_env: KEY%s}\n"
        .formatted(key, type, server.url(), more);
  }

  static LocalServer.Response reply(int status, String json) {
    return new LocalServer.Response(status, json.replace('\'', '"'));
  }

  static boolean isForJudge(LocalServer.Request request) {
    return request.body().contains("You grade one answer");
  }
}
