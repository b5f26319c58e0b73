package dev.evalsync.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.formats.config.Section;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigTest {
  @TempDir Path folder;

  private Config read(String text) {
    return Config.read(
        Section.read(
            TestFiles.write(folder.resolve("etc/evalsync.yml"), text),
            name -> new Secret(name, null)));
  }

  @Test
  void datasetTakesItsDefaultsFromTheTopLevel() {
    DatasetConfig dataset =
        read("""
        repetitions: 5
        gate: {min_pass_rate: 0.8}
        datasets:
          - {name: a, files: rows, gate: {max_skip_rate: 0.1}}
        """)
            .dataset("a");
    assertThat(dataset.scoring().repetitions()).isEqualTo(5);
    assertThat(dataset.scoring().gate().minPassRate()).hasValue(0.8);
    assertThat(dataset.scoring().gate().maxSkipRate()).isEqualTo(0.1);
    assertThat(dataset.source()).contains(new FilesSource(folder.resolve("etc/rows")));
  }

  @Test
  void fileThatPowerShellWroteIsRead() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("evalsync.yml"), "\uFEFFrepetitions: 5\r\n", StandardCharsets.UTF_16LE);

    assertThat(
            Config.read(Section.read(file, name -> new Secret(name, null)))
                .defaults()
                .repetitions())
        .isEqualTo(5);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          repetition: 2 | repetition is not a known key. Did you mean repetitions?
          datasets: [{name: a, git: {ulr: x}}] | datasets[0].git.ulr is not a known key. Did you mean url?
          datasets: [{name: a, files: x, git: {url: x}}] | a dataset has one source
          datasets: [{name: a}, {name: a}] | is used twice
          datasets: [{name: a, git: {url: x, poll: soon}}] | poll must be a duration
          gate: {min_pass_rate: 80} | from 0 to 1
          judge: {type: openai, model: m, api_key: sk-hush} | name an environment variable with api_key_env
          judge: {type: openai, model: m, api_key_env: sk-hush} | not its value
          kafka: {properties: {ssl.key.password: sk-hush}} | is a secret
          kafka: {properties: {ssl.keystore.key: sk-hush}} | is a secret
          """)
  void errorNamesTheKeyAndNeverTheSecret(String text, String message) {
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message)
        .hasMessageNotContaining("sk-hush");
  }
}
