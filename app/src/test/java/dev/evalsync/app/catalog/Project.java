package dev.evalsync.app.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A folder with a catalog in it, whose sources are in {@code in}. */
record Project(Path root) {
  Project config(String yaml) {
    return file("schemaflux.yml", (yaml.contains("input:") ? "" : "input: {dir: in}\n") + yaml);
  }

  Project file(String path, String text) {
    TestFiles.write(root.resolve(path), text);
    return this;
  }

  /** Keys are parted by "; ". */
  Project page(String id, String keys, String body) {
    return file("in/" + id + ".md", "---\n" + keys.replace("; ", "\n") + "\n---\n" + body + "\n");
  }

  Cli run(Object... args) {
    return Cli.run(root, Map.of("SOURCE_DATE_EPOCH", "1773532800"), args);
  }

  Cli ok(Object... args) {
    Cli result = run(args);
    assertThat(result.exit()).as(result.out() + result.err()).isZero();
    return result;
  }

  String read(String path) {
    return TestFiles.read(root.resolve(path));
  }

  boolean has(String path) {
    return Files.exists(root.resolve(path));
  }

  /** The text of each file below a folder, by its path. */
  Map<String, String> files(String folder) throws IOException {
    Map<String, String> files = new TreeMap<>();
    try (Stream<Path> all = Files.walk(root.resolve(folder))) {
      all.filter(Files::isRegularFile)
          .forEach(
              file ->
                  files.put(
                      root.resolve(folder).relativize(file).toString(), TestFiles.read(file)));
    }
    return files;
  }

  /**
   * Follows every link from the front page, fails on a broken one, and checks that it met every
   * page.
   */
  void crawl(String base) throws IOException {
    Map<String, String> files = files("_site");
    Set<String> seen = new HashSet<>(List.of("index.html"));
    for (Deque<String> next = new ArrayDeque<>(seen); !next.isEmpty(); ) {
      String page = next.remove();
      Matcher link =
          Pattern.compile(" (?:href|src|data-index)=\"([^\"]*)\"").matcher(files.get(page));
      while (link.find()) {
        URI url = URI.create(link.group(1));
        if (url.isAbsolute()) {
          continue;
        }
        assertThat(link.group(1)).as("a link in " + page).matches("#.+|" + base + "/.*");
        String path = url.getPath().isEmpty() ? page : url.getPath().substring(base.length() + 1);
        String file =
            files.containsKey(path) ? path : (path + "/index.html").replaceAll("^/|(?<=/)/", "");
        assertThat(files.containsKey(file)).as("%s links to %s", page, url).isTrue();
        if (url.getFragment() != null) {
          assertThat(files.get(file)).contains("id=\"" + url.getFragment() + "\"");
        }
        if (seen.add(file) && file.endsWith(".html")) {
          next.add(file);
        }
      }
    }
    assertThat(
            files.keySet().stream().filter(file -> file.endsWith(".html") && !seen.contains(file)))
        .isEmpty();
  }

  /**
   * Does what a tutorial says. A block after a file's name is that file. In a console block, each
   * command must print the lines shown, where … stands for any text.
   *
   * @return the commands' exit codes
   */
  List<Integer> follow(String tutorial) {
    List<Integer> exits = new ArrayList<>();
    Matcher block =
        Pattern.compile("(?ms)(?:^`([^`\\n]+)`:\\n\\n)?^(`{3,})(\\w+)\\n(.*?)^\\2$")
            .matcher(TestFiles.read(TestFiles.ROOT.resolve("docs").resolve(tutorial)));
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
