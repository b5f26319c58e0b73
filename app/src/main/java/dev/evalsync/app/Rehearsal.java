package dev.evalsync.app;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpServer;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.demo.Sample;
import dev.evalsync.formats.io.TempFolder;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Map;

/**
 * Runs the short commands once on the sample, so that the JVM can archive the classes they load.
 * The launcher does this after a build; they then start from the archive.
 */
final class Rehearsal {
  private static final byte[] REPLY =
      """
      {"choices": [{"message": {"content": "{\\"reason\\": \\"A rehearsal\\", \\"score\\": 1}"}}]}
      """
          .getBytes(UTF_8);

  private Rehearsal() {}

  public static void main(String[] args) throws IOException {
    // Without this, each reply waits for the acknowledgement of its headers.
    System.setProperty("sun.net.httpserver.nodelay", "true");
    HttpServer model =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    model.createContext(
        "/",
        exchange -> {
          try (exchange) {
            exchange.getRequestBody().readAllBytes();
            exchange.sendResponseHeaders(200, REPLY.length);
            exchange.getResponseBody().write(REPLY);
          }
        });
    model.start();
    try (TempFolder scratch = TempFolder.create("evalsync-rehearsal")) {
      Path folder = scratch.path();
      Sample.copy(Sample.ROWS, folder);
      Sample.copy(Sample.ANSWERS, folder);
      String server =
          "{type: openai, model: none, base_url: \"http://127.0.0.1:"
              + model.getAddress().getPort()
              + "\"}\n";
      Files.writeString(folder.resolve("model.yml"), "judge: " + server + "target: " + server);
      Files.writeString(
          folder.resolve("rows.csv"), "id,question,notes\na,Open?,Should say yes on Mondays\n");
      Files.writeString(
          folder.resolve("site.yml"),
          "input: {dir: pages}\nbackends: [html, json, sitemap, search]\n");
      Files.writeString(
          Files.createDirectory(folder.resolve("pages")).resolve("a.md"),
          "---\ninput: Open?\nexpected_output: Yes\ntags: [a]\n---\nA *note*.\n");
      PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
      Environment environment =
          new Environment(nowhere, nowhere, Map.of(), folder, false, Clock.systemUTC());
      for (String command :
          List.of(
              "--help",
              "check research.jsonl",
              "check rows.csv --format json",
              "sync rows.csv",
              "export pages",
              "run research.jsonl --answers answers.jsonl --format json",
              "run research.jsonl --config model.yml --repetitions 1",
              "run rows.csv --config model.yml --no-cache",
              "build --config site.yml")) {
        Main.run(environment, command.split(" "));
      }
    } finally {
      model.stop(0);
    }
    System.exit(0);
  }
}
