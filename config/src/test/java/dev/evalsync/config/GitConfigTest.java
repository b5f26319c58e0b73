package dev.evalsync.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.formats.config.Section;
import dev.evalsync.ingest.hosts.HostSettings;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.testkit.TestFiles;
import java.net.URI;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GitConfigTest {
  @TempDir Path folder;

  private GitConfig read(String keys) {
    Path file = folder.resolve("evalsync.yml");
    TestFiles.write(file, "git: {" + keys + "}");
    return GitConfig.read(Section.read(file, name -> new Secret(name, null)).section("git"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          url: "https://github.com/acme/evals.git"                         | https://api.github.com          | acme/evals
          url: "https://gitlab.com/acme/ai/evals/"                         | https://gitlab.com/api/v4       | acme/ai/evals
          url: "https://ci@git.example:8443/acme/evals", host: github      | https://git.example:8443/api/v3 | acme/evals
          url: "git@github.com:acme/evals.git", SSH                        | https://api.github.com          | acme/evals
          url: "ssh://git@git.example:22/acme/evals", host: gitlab, SSH    | https://git.example/api/v4      | acme/evals
          """)
  void apiAndRepositoryFollowFromTheUrl(String keys, URI api, String repository) {
    String all =
        keys.replace("SSH", "ssh_key_file: k, known_hosts_file: h")
            + ", token_env: T, commit_status: true";
    HostSettings host = read(all).host().orElseThrow();
    assertThat(host.api()).isEqualTo(api);
    assertThat(host.repository()).isEqualTo(repository);
  }

  @Test
  void writeBackNeedsNoHost() {
    assertThat(read("url: \"https://git.example/a/b\", token_env: T, write_back: true").host())
        .isEmpty();
    assertThat(read("url: \"https://github.com/a/b\", token_env: T, write_back: true").host())
        .isPresent();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          url: "https://ada:hunter2@git.example/a/b", token_env: T | name the variable with token_env
          url: "https://ada:hunter2/x@git.example/a/b"             | name the variable with token_env
          url: "https://hunter2@git.example/a/b"                   | name the variable with token_env
          url: "ada:hunter2@git.example:a/b"                       | name the variable with token_env
          url: "ftp://ada:hunter2@git.example/a/b"                 | must be a path, or a URL
          url: x, token: hunter2                                   | token_env
          url: "git@git.example:a/b"                               | ssh_key_file is missing
          url: "git@git.example:a/b", ssh_key_file: k              | known_hosts_file is missing
          url: x, ssh_key_file: k                                  | needs an SSH url
          url: x, branch: "release/*"                              | the name of one branch
          url: x, commit_status: true                              | github, gitlab, gitea
          url: x, commit_status: true, host: github                | such as acme/evals
          url: x, write_back: true, host: github, repository: a/b  | api_url is missing
          url: "https://github.com/a/b", commit_status: true       | token_env is missing
          """)
  void mistakeNamesTheWayOutAndNoSecret(String keys, String advice) {
    assertThatThrownBy(() -> read(keys))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(advice)
        .hasMessageNotContaining("hunter2");
  }
}
