package dev.evalsync.app.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.CatalogFolder;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A catalog folder in which the commands are run. */
final class Project extends CatalogFolder<Project> {
  Project(Path root) {
    super(root);
  }

  @Override
  protected Project self() {
    return this;
  }

  Cli run(Object... args) {
    return Cli.run(root, Map.of("SOURCE_DATE_EPOCH", "1773532800"), args);
  }

  Cli ok(Object... args) {
    Cli result = run(args);
    assertThat(result.exit()).as(result.out() + result.err()).isZero();
    return result;
  }

  /**
   * Does what a tutorial says. A block after a file's name is that file. In a console block, each
   * command must print the lines shown, where … stands for any text.
   *
   * @return the commands' exit codes
   */
  List<Integer> follow(String guide) {
    return followText(TestFiles.read(TestFiles.ROOT.resolve("docs/guides").resolve(guide)));
  }

  List<Integer> follow(String guide, String section) {
    String page = TestFiles.read(TestFiles.ROOT.resolve("docs/guides").resolve(guide));
    return followText(page.split("\n## " + section + "\n")[1].split("\n## A small site\n")[0]);
  }

  private List<Integer> followText(String text) {
    List<Integer> exits = new ArrayList<>();
    Matcher block =
        Pattern.compile("(?ms)(?:^`([^`\\n]+)`:\\n\\n)?^(`{3,})(\\w+)\\n(.*?)^\\2$").matcher(text);
    while (block.find()) {
      if (block.group(1) != null) {
        file(block.group(1), block.group(4));
        continue;
      }
      assertThat(block.group(3)).isEqualTo("console");
      String printed = "";
      for (String line : block.group(4).lines().toList()) {
        if (line.startsWith("$ cat ")) {
          printed = read(line.substring("$ cat ".length()));
        } else if (line.startsWith("$ evalsync ")) {
          Cli result = run((Object[]) line.substring("$ evalsync ".length()).split(" "));
          exits.add(result.exit());
          printed = (result.out() + result.err()).replace(root + "/", "");
        } else {
          String pattern =
              Stream.of(line.split(" ?… ?", -1))
                  .map(Pattern::quote)
                  .collect(Collectors.joining(".*"));
          assertThat(printed).containsPattern("(?m)^ *" + pattern + "$");
        }
      }
    }
    return exits;
  }
}
