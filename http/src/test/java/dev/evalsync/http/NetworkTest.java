package dev.evalsync.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.testkit.LocalProxy;
import dev.evalsync.testkit.LocalServer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import okhttp3.HttpUrl;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NetworkTest {
  @TempDir static Path folder;
  private static LocalProxy proxy;
  private static LocalServer server;

  @BeforeAll
  static void start() throws Exception {
    proxy = new LocalProxy(folder);
    server = new LocalServer(request -> new LocalServer.Response(200, "hello"));
  }

  @AfterAll
  static void stop() throws IOException {
    proxy.close();
    server.close();
  }

  private static Network network(Map<String, String> variables) {
    return Network.of(name -> new Secret(name, variables.get(name)));
  }

  private static WebClient client(Map<String, String> variables, String url) {
    return new WebClient(
        network(variables),
        ServerAddress.of(URI.create(url)),
        WebClient.Limits.of(Duration.ofMinutes(1), 1));
  }

  @ParameterizedTest
  @ValueSource(strings = {"HTTPS_PROXY", "https_proxy", "ALL_PROXY", "all_proxy"})
  void tunnelsWithCredentialsThatTheServerNeverSees(String variable) throws IOException {
    Map<String, String> variables =
        Map.of(variable, proxy.url(), "SSL_CERT_FILE", folder.resolve("ca.pem").toString());
    server.requests().clear();

    assertThat(client(variables, proxy.publish(server.url())).send("POST", "", "{}").body())
        .isEqualTo("hello");
    assertThat(server.requests().get(0).headers().get("Proxy-Authorization")).isNull();
  }

  @Test
  void plainHttpHasItsOwnVariable() throws IOException {
    String url = proxy.publish(server.url()).replace("https:", "http:");

    assertThat(client(Map.of("HTTP_PROXY", proxy.url()), url).send("POST", "", "{}").body())
        .isEqualTo("hello");
    assertThat(network(Map.of("HTTPS_PROXY", proxy.url())).proxyFor(HttpUrl.get(url))).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"https:", "http:"})
  void wrongPasswordIsExplainedAndNotShown(String scheme) {
    WebClient client =
        client(
            Map.of("ALL_PROXY", proxy.url().replace("word", "hush")),
            proxy.publish(server.url()).replace("https:", scheme));

    assertThatThrownBy(() -> client.send("POST", "", "{}"))
        .isInstanceOfSatisfying(
            NoReplyException.class,
            e -> assertThat(e.reason()).isEqualTo(NoReplyException.Reason.UNREACHABLE))
        .hasMessageContainingAll("ALL_PROXY", "password")
        .hasMessageNotContaining("hush");
    assertThat(client.quote("no user me:p@ss/hush")).isEqualTo("no user me:$ALL_PROXY");
  }

  @Test
  void unknownAuthorityIsRefusedWithAdvice() {
    WebClient client = client(Map.of("HTTPS_PROXY", proxy.url()), proxy.publish(server.url()));

    assertThatThrownBy(() -> client.send("GET", "", null)).hasMessageContaining("SSL_CERT_FILE");
  }

  @Test
  void loopbackNeedsNoneOfTheVariables() throws IOException {
    Map<String, String> bad = Map.of("HTTP_PROXY", "ftp://x", "SSL_CERT_FILE", "gone.pem");

    assertThat(client(bad, server.url()).send("GET", "", null).body()).isEqualTo("hello");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          HTTPS_PROXY | https://me:hush@proxy.test | must begin with http://
          HTTPS_PROXY | http://me:hu/hush@proxy.test | %2F
          HTTPS_PROXY | http://me:12/hush@proxy.test | %2F
          https_proxy | not a proxy hush | must be a URL
          ALL_PROXY | socks5://me:hush@127.0.0.1 | not supported
          SSL_CERT_FILE | gone.pem | must name a PEM file
          SSL_CERT_FILE | pom.xml | must name a PEM file
          """)
  void badValueIsNamedBeforeAnyRequest(String variable, String value, String complaint) {
    assertThatThrownBy(() -> client(Map.of(variable, value), "https://models.test"))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll(variable, complaint)
        .hasMessageNotContaining("hush");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          '' | a.test | true
          '' | localhost:8080 | false
          '' | app.localhost | false
          '' | 127.0.0.2 | false
          '' | [::1] | false
          '' | 127.a.test | true
          * | a.test | false
          A.test | a.test | false
          b.test, a.test | api.a.test | false
          .a.test | a.test | false
          *.a.test | api.a.test | false
          a.test | data.test | true
          a.test:443 | a.test | false
          a.test:8443 | a.test | true
          192.0.2.0/24 | 192.0.2.7 | false
          192.0.2.0/30 | 192.0.2.7 | true
          2.7 | 192.0.2.7 | true
          2001:db8::/32 | [2001:db8::1] | false
          [2001:db8::1]:443 | [2001:db8::1] | false
          a:b:c, <local> | 192.0.2.7 | true
          """)
  void noProxyAndLoopbackAreExempt(String noProxy, String host, boolean proxied) {
    Network network = network(Map.of("HTTPS_PROXY", "proxy.test:3128", "NO_PROXY", noProxy));

    assertThat(network.proxyFor(HttpUrl.get("https://" + host)).isPresent()).isEqualTo(proxied);
  }
}
