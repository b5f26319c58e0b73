package dev.evalsync.app;

import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.demo.Sample;
import dev.evalsync.formats.io.TempFolder;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Map;

/**
 * Runs the short commands once on the sample, so that the JVM can list the classes they load. The
 * launcher makes its class-data archive from that list; docs/operations/performance.md has what
 * this gains.
 */
final class ClassArchiveTraining {
  private static final List<String> COMMANDS =
      List.of(
          "check research.jsonl",
          "run research.jsonl --answers answers.jsonl --format json",
          // The row has no criteria, so the model's client is set up and never called.
          "run bare.csv --no-sync --config model.yml",
          "sync bare.csv",
          "build pages");

  private ClassArchiveTraining() {}

  public static void main(String[] args) throws IOException {
    try (TempFolder temp = TempFolder.create("evalsync-training")) {
      Path folder = temp.path();
      Sample.copy(Sample.ROWS, folder);
      Sample.copy(Sample.ANSWERS, folder);
      Files.writeString(folder.resolve("bare.csv"), "id,question\na,Open?\n");
      Files.writeString(
          folder.resolve("model.yml"),
          "judge: {type: openai, model: none, base_url: 'http://localhost'}");
      Path pages = Files.createDirectory(folder.resolve("pages"));
      Files.writeString(pages.resolve("a.md"), "---\ninput: Open?\ntags: [a]\n---\nA *note*.\n");
      Path templates = Files.createDirectory(folder.resolve("templates"));
      Files.writeString(
          templates.resolve("_footer.html"),
          "{{ range .Tags }}<a href=\"{{ .URL }}\">{{ .Name }}</a>{{ end }}");
      PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
      Environment quiet =
          new Environment(nowhere, nowhere, Map.of(), folder, false, Clock.systemUTC());
      COMMANDS.forEach(command -> Main.run(quiet, command.split(" ")));
    }
    System.exit(0);
  }
}
