package dev.evalsync.app;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Guide;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.Programs;
import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The docs' links lead somewhere, and their commands print what they show. */
class DocsTest {
  private static final Path README = TestFiles.ROOT.resolve("README.md");
  private static final Pattern CODE_BLOCK = Pattern.compile("(?ms)^ *(`{3,}).*?^ *\\1$");
  private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)#]*)(?:#([^)]+))?\\)");

  @TempDir Path folder;

  static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.walk(TestFiles.ROOT.resolve("docs"))) {
      return Stream.concat(Stream.of(README, README.resolveSibling("CONTRIBUTING.md")), docs)
          .filter(page -> page.toString().endsWith(".md"))
          .toList();
    }
  }

  @ParameterizedTest
  @MethodSource("pages")
  void linksLeadToFilesAndHeadings(Path page) {
    assertThat(LINK.matcher(prose(page).replaceAll("`[^`\n]*`", "")).results())
        .filteredOn(
            link -> {
              Path file = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
              return !Files.exists(file)
                  || (link.group(2) != null && !anchors(file).contains(link.group(2)));
            })
        .map(MatchResult::group)
        .as("broken links in " + page)
        .isEmpty();
  }

  @Test
  void readmeListsEveryPage() throws IOException {
    assertThat(TestFiles.read(README))
        .contains(
            pages().stream()
                .filter(page -> !page.equals(README))
                .map(page -> "(" + TestFiles.ROOT.relativize(page))
                .toList());
  }

  @Test
  void firstRunLeadsToAVerdictInCi() {
    Programs.need("python3");
    Path clone = new GitRepo(folder).file("");
    assertThat(new Guide("docs/guides/first-run.md", clone).follow())
        .containsExactly(1, 0, 0, 0, 1, 0);
    assertThat(new Guide("docs/guides/pull-requests.md", clone).follow("Test the agent's code"))
        .containsExactly(0, 1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "README.md | [1, 0]",
        "docs/reference/sync-rule.md | [1]",
        "docs/reference/datasets.md | [0, 0, 1, 1]",
        "docs/reference/judging.md | [0]"
      })
  void examplesPrintWhatTheyShow(String page, String exits) {
    for (String name : List.of("research.jsonl", "answers.jsonl", "evalsync.yml")) {
      TestFiles.write(
          folder.resolve("sample/" + name), TestFiles.read(TestFiles.SAMPLE.resolveSibling(name)));
    }
    assertThat(new Guide(page, folder).follow()).hasToString(exits);
  }

  private static String prose(Path page) {
    return CODE_BLOCK.matcher(TestFiles.read(page)).replaceAll("");
  }

  /** The anchors that GitHub gives a page's headings. */
  private static List<String> anchors(Path page) {
    return prose(page)
        .lines()
        .filter(line -> line.matches("#+ .*"))
        .map(
            line -> line.replaceAll("^#+ |[^\\w -]", "").replace(' ', '-').toLowerCase(Locale.ROOT))
        .toList();
  }
}
