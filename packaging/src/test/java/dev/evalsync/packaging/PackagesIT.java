package dev.evalsync.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.testkit.TestFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The packages of {@code -Prelease}, outside the checkout, where the only java on the PATH fails.
 */
class PackagesIT {
  private static final String VERSION = System.getProperty("evalsync.version");
  private static final Path TARGET = TestFiles.ROOT.resolve("app/target");

  @TempDir Path folder;

  private String shell(String script) throws Exception {
    Path output = folder.resolve("output.txt");
    String noJava =
        "mkdir -p stub && ln -sf /usr/bin/false stub/java && export PATH=$PWD/stub:$PATH"
            + " JAVA_HOME=/nowhere XDG_CACHE_HOME=$PWD/cache && unset VIRTUAL_ENV && ";
    Process process =
        new ProcessBuilder("sh", "-ec", noJava + script)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(process.waitFor(5, TimeUnit.MINUTES)).isTrue();
      assertThat(process.exitValue()).as(Files.readString(output)).isZero();
      return Files.readString(output);
    } finally {
      process.destroyForcibly();
    }
  }

  @Test
  void archiveRunsTheDemo() throws Exception {
    Path archive =
        TARGET.resolve("evalsync-" + VERSION + "-" + Platform.current().label() + ".tar.gz");
    assertThat(shell("tar xzf '" + archive + "'; evalsync-*/bin/evalsync demo --once"))
        .contains("0 of 49 rows are skipped", "1 of 49 rows judged again");
  }

  @Test
  void wheelRunsTheDemoAndAFunctionInItsOwnEnvironment() throws Exception {
    Path wheel =
        TARGET.resolve(
            "evalsync-"
                + VERSION.replace("-SNAPSHOT", ".dev0")
                + "-"
                + Platform.current().wheelTag()
                + ".whl");
    TestFiles.write(
        folder.resolve("agent.py"), "import sys\ndef answer(question):\n    return sys.prefix\n");
    TestFiles.write(
        folder.resolve("rows.jsonl"), "{\"input\":\"Where?\",\"expected\":\"my env\"}\n");
    TestFiles.write(
        folder.resolve("evalsync.yml"),
        "target: {type: python, function: 'agent:answer'}\n"
            + "grader: contains\n"
            + "gate: {min_pass_rate: 1}\n");
    assertThat(
            shell(
                "python3 -m venv 'my env'; 'my env/bin/pip' install --no-index"
                    + " --disable-pip-version-check '"
                    + wheel
                    + "'; 'my env/bin/evalsync' run rows.jsonl; rm evalsync.yml; 'my"
                    + " env/bin/evalsync' demo --once"))
        .contains("python:agent:answer", "1 of 49 rows judged again");
  }
}
