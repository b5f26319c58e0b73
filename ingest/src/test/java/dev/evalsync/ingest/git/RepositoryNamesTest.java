package dev.evalsync.ingest.git;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RepositoryNamesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "git@github.com:acme/evals.git",
        "https://github.com/Acme/evals",
        "https://ci:secret@github.com/acme/evals.git/",
        "ssh://git@github.com:22/acme/evals.git"
      })
  void everyWayToReachARepositoryGivesOneName(String url) {
    assertThat(RepositoryNames.of(url, "rows/a.jsonl"))
        .isEqualTo("github.com/acme/evals:/rows/a.jsonl");
  }
}
