package dev.evalsync.ingest.git;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.evalsync.http.Network;
import dev.evalsync.schemas.Secret;
import java.io.IOException;
import java.net.Proxy;
import java.net.URL;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import okhttp3.HttpUrl;
import okhttp3.OkHttpClient;
import org.eclipse.jgit.transport.TransportHttp;
import org.eclipse.jgit.transport.URIish;
import org.eclipse.jgit.transport.UsernamePasswordCredentialsProvider;
import org.eclipse.jgit.transport.http.HttpConnection;
import org.eclipse.jgit.transport.http.HttpConnectionFactory;

/** Connections to a remote over HTTP. With a token, they go to the configured server alone. */
final class HttpRemote implements HttpConnectionFactory {
  /** GitHub's name for a token's user. GitLab, Gitea and Forgejo take any. */
  private static final String USUAL_USER = "x-access-token";

  private final URIish remote;
  private final Optional<Secret> token;
  private final Network network;
  private final Map<HttpUrl, OkHttpClient> clientsByServer = new ConcurrentHashMap<>();

  HttpRemote(URIish remote, GitAccess.Http access) {
    this.remote = remote;
    this.token = access.secret();
    this.network = access.network();
    // A bad proxy or certificate setting is reported here, before JGit can wrap the error.
    Optional.ofNullable(HttpUrl.parse(remote.toString())).ifPresent(this::clientFor);
  }

  void configure(TransportHttp transport) {
    transport.setHttpConnectionFactory(this);
    token.ifPresent(
        secret -> {
          String user = requireNonNullElse(remote.getUser(), USUAL_USER);
          transport.setPreemptiveBasicAuthentication(user, secret.reveal());
          transport.setCredentialsProvider(
              new UsernamePasswordCredentialsProvider(user, secret.reveal()));
        });
  }

  @Override
  public HttpConnection create(URL url) throws IOException {
    return create(url, Proxy.NO_PROXY);
  }

  /** The proxy is the one that the {@link Network} chooses, and not the one that JGit offers. */
  @Override
  public HttpConnection create(URL url, Proxy ignored) throws IOException {
    int usual = url.getDefaultPort();
    boolean sameServer =
        url.getProtocol().equalsIgnoreCase(remote.getScheme())
            && url.getHost().equalsIgnoreCase(remote.getHost())
            && (url.getPort() < 0 ? usual : url.getPort())
                == (remote.getPort() < 0 ? usual : remote.getPort());
    if (token.isPresent() && !sameServer) {
      throw new IOException("it redirects to another server, where the token is not sent");
    }
    HttpUrl target = HttpUrl.parse(url.toString());
    if (target == null) {
      throw new IOException("it is not a valid web address");
    }
    return new GitHttpConnection(clientFor(target), target);
  }

  private OkHttpClient clientFor(HttpUrl url) {
    return clientsByServer.computeIfAbsent(requireNonNull(url.resolve("/")), network::clientFor);
  }
}
