package dev.evalsync.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.evalsync.testkit.LocalProxy;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CertificateNameTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "localhost, localhost, ''",
    "localhost, localhost, IP:127.0.0.1",
    "localhost, other.test, DNS:localhost",
    "127.0.0.1, other.test, IP:127.0.0.1"
  })
  void rightNameIsAccepted(String host, String commonName, String alternatives) throws Exception {
    assertThat(get(host, commonName, alternatives).status()).isEqualTo(204);
  }

  @ParameterizedTest
  @CsvSource({
    "localhost, other.test, ''",
    "localhost, localhost, DNS:other.test",
    "localhost, other.test, IP:127.0.0.1",
    "127.0.0.1, 127.0.0.1, ''",
    "127.0.0.1, localhost, DNS:localhost"
  })
  void wrongNameIsRefused(String host, String commonName, String alternatives) {
    assertThatThrownBy(() -> get(host, commonName, alternatives))
        .isInstanceOfSatisfying(
            NoReplyException.class,
            e -> assertThat(e.reason()).isEqualTo(NoReplyException.Reason.UNREACHABLE))
        .hasMessageMatching(".*No (subject alternative )?(DNS )?names? .*");
  }

  /** Asks a server on loopback, whose certificate is trusted and has these names. */
  private HttpReply get(String host, String commonName, String alternatives) throws Exception {
    HttpsServer server =
        HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.setHttpsConfigurator(
        new HttpsConfigurator(LocalProxy.selfSigned(folder, commonName, alternatives)));
    server.createContext("/", exchange -> exchange.sendResponseHeaders(204, -1));
    server.start();
    try {
      Network network = Network.DIRECT.trustingOnly(folder.resolve("ca.pem"), "ca_file");
      URI url = URI.create("https://" + host + ":" + server.getAddress().getPort());
      WebClient.Limits limits = WebClient.Limits.of(Duration.ofMinutes(1), 1);
      return new WebClient(network, ServerAddress.of(url), limits).send("GET", "", null);
    } finally {
      server.stop(0);
    }
  }
}
