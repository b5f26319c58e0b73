package dev.evalsync.ingest.git;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.schemas.Secret;
import java.io.IOException;
import java.net.MalformedURLException;
import java.net.Proxy;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLStreamHandler;
import java.util.Optional;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLSocketFactory;
import org.eclipse.jgit.transport.TransportHttp;
import org.eclipse.jgit.transport.URIish;
import org.eclipse.jgit.transport.UsernamePasswordCredentialsProvider;
import org.eclipse.jgit.transport.http.HttpConnection;
import org.eclipse.jgit.transport.http.HttpConnectionFactory;
import org.eclipse.jgit.transport.http.JDKHttpConnection;

/** Connections to a remote over HTTP. With a token, they go to the configured server alone. */
final class HttpRemote implements HttpConnectionFactory {
  /** GitHub's name for a token's user. GitLab, Gitea and Forgejo take any. */
  private static final String USUAL_USER = "x-access-token";

  private final URIish remote;
  private final Optional<Secret> token;
  private final Optional<SSLSocketFactory> sockets;

  HttpRemote(URIish remote, GitAccess.Http access) {
    this.remote = remote;
    this.token = access.token();
    this.sockets = access.authorities().map(file -> Authorities.trusting(file).getSocketFactory());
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

  @Override
  public HttpConnection create(URL url, Proxy proxy) throws IOException {
    int usual = url.getDefaultPort();
    boolean sameServer =
        url.getProtocol().equalsIgnoreCase(remote.getScheme())
            && url.getHost().equalsIgnoreCase(remote.getHost())
            && (url.getPort() < 0 ? usual : url.getPort())
                == (remote.getPort() < 0 ? usual : remote.getPort());
    if (token.isPresent() && !sameServer) {
      throw new IOException("it redirects to another server, where the token is not sent");
    }
    return new JDKHttpConnection(withTrust(url, proxy), proxy) {};
  }

  /** JGit's connection takes no socket factory, so the URL itself opens with the right one. */
  private URL withTrust(URL url, Proxy through) throws MalformedURLException {
    if (sockets.isEmpty()) {
      return url;
    }
    return new URL(
        null,
        url.toString(),
        new URLStreamHandler() {
          @Override
          protected URLConnection openConnection(URL same) throws IOException {
            return openConnection(same, through);
          }

          @Override
          protected URLConnection openConnection(URL same, Proxy proxy) throws IOException {
            URLConnection connection = url.openConnection(proxy);
            if (connection instanceof HttpsURLConnection secure) {
              secure.setSSLSocketFactory(sockets.orElseThrow());
            }
            return connection;
          }
        });
  }
}
