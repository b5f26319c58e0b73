package dev.evalsync.ingest.hosts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.http.Network;
import dev.evalsync.ingest.git.GitAccess;
import dev.evalsync.ingest.git.GitSettings;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileLinksTest {
  @ParameterizedTest
  @CsvSource({
    "git@github.com:acme/evals.git,"
        + " https://github.com/acme/evals/blob/team/main/my%20rows.jsonl#L7",
    "https://gitlab.example.com/a/b/c/,"
        + " https://gitlab.example.com/a/b/c/-/blob/team/main/my%20rows.jsonl#L7",
    "ssh://git@gitlab.com:2222/a/b.git, https://gitlab.com/a/b/-/blob/team/main/my%20rows.jsonl#L7",
    "https://code.example.com/a/b.git,",
    "/srv/git/evals.git,"
  })
  void linksOnlyToAHostThatItKnows(String url, String link) {
    GitSettings git =
        new GitSettings(
            url, "team/main", "", new GitAccess.Http(Optional.empty(), Network.DIRECT), List.of());
    assertThat(FileLinks.of(git, Optional.empty(), "my rows.jsonl", 7))
        .isEqualTo(Optional.ofNullable(link));
  }
}
