package dev.evalsync.app.released;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each release recorded files that use all of its keys, and those files are still accepted. */
class ConfigurationTest {
  @TempDir Path folder;

  private static Stream<String> documents(String name) {
    return Released.files(name).stream()
        .flatMap(file -> Stream.of(TestFiles.read(file).split("(?m)^---\n")));
  }

  static Stream<String> configurations() {
    return documents("evalsync.yml");
  }

  static Stream<String> catalogs() {
    return documents("schemaflux.yml");
  }

  private Cli export(String configuration) {
    TestFiles.write(folder.resolve("evalsync.yml"), configuration);
    return Cli.run(folder, "export", TestFiles.SAMPLE);
  }

  private Cli validate(String catalog) {
    TestFiles.write(folder.resolve("schemaflux.yml"), catalog);
    TestFiles.write(folder.resolve("examples/a.md"), "---\ntitle: A\n---\nText.\n");
    return Cli.run(folder, "validate", "--format", "json");
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("configurations")
  void releasedConfigurationIsAccepted(String configuration) {
    Cli export = export(configuration);
    assertThat(export.exit()).as(export.err()).isZero();
  }

  /** The catalog only warns of a key that it does not know. */
  @ParameterizedTest(name = "{index}")
  @MethodSource("catalogs")
  void releasedCatalogIsAcceptedWithoutWarnings(String catalog) {
    Cli validate = validate(catalog);
    assertThat(validate.exit()).as(validate.err()).isZero();
    assertThat(validate.json().findValuesAsText("rule")).doesNotContain("config");
  }

  @Test
  void lostKeyWouldShow() {
    String configuration = configurations().findFirst().orElseThrow();
    assertThat(export(configuration.replace("rerun_on", "lost")).exit()).isEqualTo(2);
    TestFiles.write(folder.resolve("evalsync.yml"), "");
    String catalog = catalogs().findFirst().orElseThrow();
    assertThat(validate(catalog.replace("topN", "lost")).json().findValuesAsText("rule"))
        .contains("config");
  }
}
