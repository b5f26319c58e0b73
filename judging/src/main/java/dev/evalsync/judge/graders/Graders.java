package dev.evalsync.judge.graders;

import dev.evalsync.judge.embeddings.Embeddings;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.rows.Example;
import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeMap;

/** Every grader but the judge, by name: the built-in ones and a team's own. */
public final class Graders {
  private final Map<String, Grader> byName = new TreeMap<>();
  private final List<Path> plugins;
  private boolean loaded;

  /**
   * {@code plugins} are jars or folders of classes, in which {@link ServiceLoader} looks beside the
   * class path.
   */
  public Graders(Embeddings embeddings, List<Path> plugins) {
    List.of(new ExactMatch(), new Contains(), new Regex(), new SemanticSimilarity(embeddings))
        .forEach(grader -> byName.put(grader.name(), grader));
    this.plugins = plugins;
    if (!plugins.isEmpty()) {
      load();
    }
  }

  /** Whether this is a built-in grader. A plug-in may well read a row's criteria. */
  public static boolean ignoresCriteria(String name) {
    return Set.of("exact_match", "contains", "regex", "semantic_similarity", ChecksAlone.NAME)
        .contains(name);
  }

  private void load() {
    loaded = true;
    URL[] urls = plugins.stream().map(Graders::url).toArray(URL[]::new);
    // The loader stays open for as long as its graders are in use, which is the process's life.
    ClassLoader loader = new URLClassLoader(urls, Grader.class.getClassLoader());
    try {
      for (Grader grader : ServiceLoader.load(Grader.class, loader)) {
        String name = grader.name();
        if (!name.matches("[\\w.-]+")
            || Set.of(Example.JUDGE, LocalJudge.NAME).contains(name)
            || byName.putIfAbsent(name, grader) != null) {
          throw new InvalidInputException(
              "%s can't be called \"%s\". Give it an unused name of letters, digits, dots, dashes and underscores."
                  .formatted(grader.getClass().getName(), name));
        }
      }
    } catch (ServiceConfigurationError | LinkageError e) {
      throw new InvalidInputException(
          "A grader under plugins: can't be loaded: " + e.getMessage(), e);
    }
  }

  private static URL url(Path plugin) {
    if (!Files.exists(plugin)) {
      throw new InvalidInputException("There is no file " + plugin + ", which plugins: names.");
    }
    try {
      return plugin.toUri().toURL();
    } catch (MalformedURLException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Finds a grader. Searching the class path opens every jar, so it is done only for a name that is
   * not built in.
   */
  public synchronized Optional<Grader> named(String name) {
    if (!loaded && !byName.containsKey(name)) {
      load();
    }
    // A plug-in for release 1.0 may have the name "checks", and keeps it.
    return Optional.ofNullable(byName.get(name))
        .or(() -> Optional.of(new ChecksAlone()).filter(alone -> alone.name().equals(name)));
  }

  /** The names of the graders that have been found. */
  public synchronized List<String> names() {
    return List.copyOf(byName.keySet());
  }

  /** The error message for a name that no grader has. */
  public synchronized String unknown(String name) {
    return "There is no grader called \"%s\". Use one of %s, %s, %s."
        .formatted(name, Example.JUDGE, ChecksAlone.NAME, String.join(", ", byName.keySet()));
  }
}
