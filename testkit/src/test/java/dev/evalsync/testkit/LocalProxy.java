package dev.evalsync.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.testkit.git.Tools;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/**
 * An HTTP proxy on loopback that demands a password. It alone knows the made-up host names that
 * {@link #publish} gives to local servers, so a request that reaches one has come through it.
 */
public final class LocalProxy implements AutoCloseable {
  public static final String PASSWORD = "p@ss/word";
  private static final String LOGIN =
      "Basic " + Base64.getEncoder().encodeToString(("me:" + PASSWORD).getBytes(UTF_8));

  private final ServerSocket server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Map<String, URI> published = new ConcurrentHashMap<>();
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private final Path certificate;
  private final SSLContext tls;

  /** Writes the certificate of the published servers to {@code ca.pem} in the folder. */
  public LocalProxy(Path folder) throws Exception {
    this.tls = selfSigned(folder);
    this.certificate = folder.resolve("ca.pem");
    threads.submit(
        () -> {
          while (true) {
            Socket client = server.accept();
            sockets.add(client);
            threads.submit(() -> serve(client));
          }
        });
  }

  /** A server's TLS for 127.0.0.1 and the published names. Its certificate is in {@code ca.pem}. */
  public static SSLContext selfSigned(Path folder) throws Exception {
    return selfSigned(folder, "test", "IP:127.0.0.1,DNS:*.evalsync.test");
  }

  /** The same for these names. {@code alternativeNames} are as OpenSSL writes them, or empty. */
  public static SSLContext selfSigned(Path folder, String commonName, String alternativeNames)
      throws Exception {
    if (!Files.exists(folder.resolve("tls.p12"))) {
      Tools.run(
          folder,
          "openssl req -x509 -newkey rsa:2048 -nodes -keyout tls.key -out ca.pem -days 2 -subj"
              + " /CN="
              + commonName
              + (alternativeNames.isEmpty() ? "" : " -addext subjectAltName=" + alternativeNames));
      Tools.run(
          folder,
          "openssl pkcs12 -export -in ca.pem -inkey tls.key -out tls.p12 -passout pass:test");
    }
    char[] password = "test".toCharArray();
    KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(KeyStore.getInstance(folder.resolve("tls.p12").toFile(), password), password);
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(keys.getKeyManagers(), null, null);
    return tls;
  }

  /** Gives a local server an https or wss URL. The proxy adds TLS to one that has none. */
  public String publish(String localUrl) {
    URI local = URI.create(localUrl);
    String host = "port-" + local.getPort() + ".evalsync.test";
    published.put(host, local);
    return (local.getScheme().equals("ws") ? "wss://" : "https://") + host + local.getRawPath();
  }

  public String url() {
    return "http://me:p%40ss%2Fword@127.0.0.1:" + server.getLocalPort();
  }

  /** These variables, and those of a process behind this proxy. */
  public Map<String, String> variables(Map<String, String> others) {
    Map<String, String> all =
        new HashMap<>(Map.of("HTTPS_PROXY", url(), "SSL_CERT_FILE", certificate.toString()));
    all.putAll(others);
    return all;
  }

  private Void serve(Socket client) throws IOException {
    try (client) {
      String head = readHead(client.getInputStream());
      boolean tunnel = head.startsWith("CONNECT ");
      URI local = published.get(URI.create((tunnel ? "//" : "") + head.split(" ", 3)[1]).getHost());
      String status =
          !head.contains("Proxy-Authorization: " + LOGIN)
              ? "407 Sign in"
              : local == null ? "403 Unknown" : "200 OK";
      if (tunnel || !status.equals("200 OK")) {
        client
            .getOutputStream()
            .write(("HTTP/1.1 " + status + "\r\nContent-Length: 0\r\n\r\n").getBytes(UTF_8));
      }
      if (status.equals("200 OK")) {
        boolean addTls = tunnel && !local.getScheme().equals("https");
        relay(
            addTls ? tls.getSocketFactory().createSocket(client, null, true) : client,
            local,
            tunnel ? "" : head);
      }
    }
    return null;
  }

  private void relay(Socket client, URI local, String head) throws IOException {
    try (client;
        Socket backend = new Socket(InetAddress.getLoopbackAddress(), local.getPort())) {
      sockets.add(backend);
      backend.getOutputStream().write(head.getBytes(UTF_8));
      threads.submit(() -> client.getInputStream().transferTo(backend.getOutputStream()));
      backend.getInputStream().transferTo(client.getOutputStream());
    }
  }

  private static String readHead(InputStream in) throws IOException {
    StringBuilder head = new StringBuilder();
    for (int next = in.read(); next >= 0; next = in.read()) {
      if (head.append((char) next).indexOf("\r\n\r\n") >= 0) {
        break;
      }
    }
    return head.toString();
  }

  @Override
  public void close() throws IOException {
    server.close();
    for (Socket socket : sockets) {
      socket.close();
    }
    threads.shutdownNow();
  }
}
