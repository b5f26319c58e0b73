package dev.evalsync.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A folder with a catalog in it, whose sources are in {@code in}. {@code T} is the subclass. */
public abstract class CatalogFolder<T> {
  protected final Path root;

  protected CatalogFolder(Path root) {
    this.root = root;
  }

  protected abstract T self();

  public Path root() {
    return root;
  }

  public T config(String yaml) {
    return file("schemaflux.yml", (yaml.contains("input:") ? "" : "input: {dir: in}\n") + yaml);
  }

  public T file(String path, String text) {
    TestFiles.write(root.resolve(path), text);
    return self();
  }

  /** Writes a Markdown page, whose frontmatter keys are separated by "; ". */
  public T page(String id, String keys, String body) {
    return file("in/" + id + ".md", "---\n" + keys.replace("; ", "\n") + "\n---\n" + body + "\n");
  }

  public String read(String path) {
    return TestFiles.read(root.resolve(path));
  }

  public boolean has(String path) {
    return Files.exists(root.resolve(path));
  }

  /** The text of each file below a folder, by its path. */
  public Map<String, String> files(String folder) throws IOException {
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
   * Follows every link from the front page and 404.html, fails on a broken one, and checks that it
   * met every page.
   */
  public void crawl(String base) throws IOException {
    Map<String, String> files = files("_site");
    Set<String> seen = new HashSet<>(List.of("index.html", "404.html"));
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
}
