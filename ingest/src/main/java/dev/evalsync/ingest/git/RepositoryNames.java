package dev.evalsync.ingest.git;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.lib.RepositoryBuilder;
import org.eclipse.jgit.revwalk.RevCommit;
import org.eclipse.jgit.revwalk.RevWalk;

/** Names a path in a repository alike in every checkout of it, however that was cloned. */
public final class RepositoryNames {
  private static final Pattern REMOTE =
      Pattern.compile("(?:\\w+://(?:.*@)?([^/]+?)(?::\\d+)?/|(?:[^/]*@)?([^/@:]{2,}):(?!//))(.*)");
  private static final int MAX_CLONES_OF_CLONES = 8;

  private RepositoryNames() {}

  /** A file or folder on disk. Outside a checkout, its name is its absolute path. */
  public static String of(Path dataset) {
    try {
      Path real =
          Files.exists(dataset) ? dataset.toRealPath() : dataset.toAbsolutePath().normalize();
      for (Path folder = real; folder != null; folder = folder.getParent()) {
        if (Files.exists(folder.resolve(Constants.DOT_GIT))) {
          return join(onDisk(folder, 0), slashed(folder.relativize(real)));
        }
      }
      return slashed(real);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A path in the repository at this URL. */
  public static String of(String url, String path) {
    try {
      return join(at(url, Path.of(""), 0), path);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String join(String repository, String path) {
    return repository + ":" + (path.isEmpty() ? "" : "/" + path);
  }

  private static String at(String url, Path base, int depth) throws IOException {
    Matcher remote = REMOTE.matcher(url);
    if (!url.startsWith("file://") && remote.matches()) {
      String server = Objects.requireNonNullElse(remote.group(1), remote.group(2));
      return (server + "/" + remote.group(3).replaceAll("^/+|(\\.git)?/*$", ""))
          .toLowerCase(Locale.ROOT);
    }
    Path folder =
        base.resolve(url.replaceFirst("^file://|/\\.git/?$", "")).toAbsolutePath().normalize();
    return Files.exists(folder.resolve(Constants.DOT_GIT)) && depth < MAX_CLONES_OF_CLONES
        ? onDisk(folder, depth + 1)
        : slashed(Files.exists(folder) ? folder.toRealPath() : folder);
  }

  /** A checkout goes by its origin. One that has none goes by its first commit. */
  private static String onDisk(Path checkout, int depth) throws IOException {
    try (Repository repository = new RepositoryBuilder().setWorkTree(checkout.toFile()).build();
        RevWalk walk = new RevWalk(repository)) {
      String remote =
          repository.getRemoteNames().stream()
              .min(
                  Comparator.comparing((String name) -> !name.equals(Constants.DEFAULT_REMOTE_NAME))
                      .thenComparing(name -> name))
              .orElse(Constants.DEFAULT_REMOTE_NAME);
      String url = repository.getConfig().getString("remote", remote, "url");
      if (url != null) {
        return at(url, checkout, depth);
      }
      ObjectId head = repository.resolve(Constants.HEAD);
      if (head == null) {
        return slashed(checkout.toRealPath());
      }
      walk.setRetainBody(false);
      RevCommit commit = walk.parseCommit(head);
      while (commit.getParentCount() > 0) {
        commit = walk.parseCommit(commit.getParent(0));
      }
      return "git-" + commit.name().substring(0, 12);
    }
  }

  private static String slashed(Path path) {
    return path.toString().replace(File.separatorChar, '/');
  }
}
