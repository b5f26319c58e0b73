package dev.evalsync.app;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.TestFiles;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class CommandsTest {
  @TempDir Path folder;

  static Stream<String> commands() {
    PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
    return Commands.line(
        new Environment(nowhere, nowhere, Map.of(), Path.of(""), false, Clock.systemUTC()))
        .getSubcommands()
        .keySet()
        .stream();
  }

  @ParameterizedTest
  @MethodSource("commands")
  void helpHasAnExampleAndTheCommandIsListedInTheDocs(String command) {
    Cli help = Cli.run(folder, "help", command);
    assertThat(help.exit()).isZero();
    assertThat(help.out()).containsPattern("(?s)Examples?:.*evalsync " + command);
    assertThat(TestFiles.read(TestFiles.ROOT.resolve("docs/reference.md"))).contains("`" + command);
    assertThat(Cli.run(folder, "completion").out()).contains("_picocli_evalsync_" + command);
  }

  @Test
  void configMayComeBeforeTheCommand() {
    assertThat(
            Cli.run(
                    folder,
                    "--config",
                    TestFiles.SAMPLE.resolveSibling("evalsync.yml"),
                    "export",
                    "research")
                .out())
        .hasLineCount(49);
  }

  @Test
  void wrongUsageNamesTheWayOut() {
    assertThat(Cli.run(folder).err()).contains("Start with:  evalsync demo");
    assertThat(Cli.run(folder, "rn").err()).contains("no command \"rn\". Did you mean run?");
    assertThat(Cli.run(folder, "--config=none.yml", "run").err()).contains("no configuration file");
    assertThat(Cli.run(folder, "serve", "--roles", "x").err())
        .contains("one of ingest, sync, judge, dashboard, but was 'x'");
    assertThat(Cli.run(folder, "serve", "--port", 0, "--kafka", "broker"))
        .extracting(Cli::exit)
        .isEqualTo(2);
  }
}
