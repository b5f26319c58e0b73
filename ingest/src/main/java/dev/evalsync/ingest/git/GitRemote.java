package dev.evalsync.ingest.git;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Collectors;
import org.eclipse.jgit.errors.NoRemoteRepositoryException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.lib.RepositoryCache.FileKey;
import org.eclipse.jgit.transport.FetchConnection;
import org.eclipse.jgit.transport.SshTransport;
import org.eclipse.jgit.transport.Transport;
import org.eclipse.jgit.transport.TransportHttp;
import org.eclipse.jgit.transport.URIish;
import org.eclipse.jgit.util.FS;
import org.jspecify.annotations.Nullable;

/** The configured remote: how to reach it, and how to say that this failed. */
final class GitRemote {
  private static final int TIMEOUT_SECONDS = 60;
  private static final int BRANCHES_SHOWN = 10;

  private final GitSettings settings;
  private @Nullable HttpRemote http;

  GitRemote(GitSettings settings) {
    this.settings = settings;
  }

  Transport open(Repository local) throws IOException {
    URIish address = address();
    Transport transport = Transport.open(local, address);
    transport.setTimeout(TIMEOUT_SECONDS);
    try {
      if (transport instanceof TransportHttp web
          && settings.access() instanceof GitAccess.Http access) {
        if (http == null) {
          http = new HttpRemote(address, access);
        }
        http.configure(web);
      } else if (transport instanceof SshTransport ssh) {
        if (!(settings.access() instanceof GitAccess.Ssh access)) {
          throw new InvalidInputException(
              settings.shownUrl() + " needs git.ssh_key_file and git.known_hosts_file.");
        }
        SshRemote.configure(ssh, access, local.getDirectory().toPath());
      }
      return transport;
    } catch (InvalidInputException e) {
      transport.close();
      throw e;
    }
  }

  private URIish address() {
    try {
      return new URIish(settings.url());
    } catch (URISyntaxException e) {
      throw new InvalidInputException(settings.shownUrl() + " is not a git URL. Check git.url.", e);
    }
  }

  /**
   * The commits at which a shallow repository's history ends, if the remote is a local path. A
   * server reports them itself.
   */
  List<ObjectId> localShallowCommits() throws IOException {
    URIish address = address();
    File found =
        address.isRemote() ? null : FileKey.resolve(new File(address.getPath()), FS.DETECTED);
    if (found == null || !Files.exists(found.toPath().resolve(Constants.SHALLOW))) {
      return List.of();
    }
    return Files.readAllLines(found.toPath().resolve(Constants.SHALLOW)).stream()
        .filter(ObjectId::isId)
        .map(ObjectId::fromString)
        .toList();
  }

  CannotFinishException fetchFailure(Repository local, IOException error) {
    String advice = "Check git.url and the network.";
    if (error instanceof NoRemoteRepositoryException) {
      advice =
          address().isRemote()
              ? "Check git.url. A host says the same of a private repository that the token or key"
                  + " may not read."
              : "Check git.url: it is a repository's path, or a whole URL such as"
                  + " https://github.com/acme/evals.git.";
    } else if (Texts.rootMessage(error).contains(Constants.R_HEADS + settings.branch())) {
      advice = "Check git.branch." + branches(local);
    }
    return failure("fetch branch " + settings.branch() + " of", error, advice);
  }

  private String branches(Repository local) {
    try (Transport transport = open(local);
        FetchConnection connection = transport.openFetch()) {
      String names =
          connection.getRefsMap().keySet().stream()
              .filter(ref -> ref.startsWith(Constants.R_HEADS))
              .map(Repository::shortenRefName)
              .sorted()
              .limit(BRANCHES_SHOWN)
              .collect(Collectors.joining(", "));
      return names.isEmpty()
          ? " The repository has no branch yet."
          : " It has: " + Texts.oneLine(names) + ".";
    } catch (IOException goneMeanwhile) {
      return "";
    }
  }

  /**
   * {@code doing} stands between "Can't" and the URL; {@code advice} is given if none better is
   * known.
   */
  CannotFinishException failure(String doing, IOException error, String advice) {
    String why =
        Texts.oneLine(settings.access().redact(Texts.rootMessage(error)))
            .replace(settings.url() + ": ", "")
            .replace(settings.url(), settings.shownUrl());
    String cause = Texts.sentence(Texts.shorten(why, 500));
    String wayOut = RemoteAdvice.on(error).orElse(advice);
    return new CannotFinishException(
        "Can't %s %s: %s %s".formatted(doing, settings.shownUrl(), cause, wayOut));
  }
}
