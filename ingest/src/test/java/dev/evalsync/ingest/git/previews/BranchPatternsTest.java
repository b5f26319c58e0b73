package dev.evalsync.ingest.git.previews;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BranchPatternsTest {
  @ParameterizedTest
  @CsvSource({
    "*, ada/fix, true",
    "*, main, false",
    "*, evalsync/d, false",
    "feature/*, feature/a/b, true",
    "feature/*, fix, false",
    "v1.0, v1x0, false",
    "* !renovate/*, renovate/x, false",
    "* !renovate/*, fix, true"
  })
  void matches(String patterns, String branch, boolean previewed) {
    assertThat(new BranchPatterns(List.of(patterns.split(" ")), "main").matches(branch))
        .isEqualTo(previewed);
  }
}
