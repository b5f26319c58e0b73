package dev.evalsync.app.testing;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.Main;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.testkit.Api;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Map;
import java.util.stream.Stream;

/** What a command did when it was run in this process. */
public record Cli(int exit, String out, String err) {
  public static Cli run(Path folder, Object... args) {
    return run(folder, Map.of(), args);
  }

  public static Cli run(Path folder, Map<String, String> variables, Object... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int exit =
        Main.run(
            environment(folder, variables, out, err),
            Stream.of(args).map(String::valueOf).toArray(String[]::new));
    return new Cli(exit, out.toString(), err.toString());
  }

  static Environment environment(
      Path folder, Map<String, String> variables, Writer out, Writer err) {
    return new Environment(
        new PrintWriter(out, true),
        new PrintWriter(err, true),
        variables,
        folder,
        false,
        Clock.systemUTC());
  }

  public JsonNode json() {
    return Api.json(out);
  }
}
