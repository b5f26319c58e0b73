package dev.evalsync.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WebClientTest {
  private static final String OK = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n{}";

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final AtomicInteger requests = new AtomicInteger();
  private final AtomicInteger connections = new AtomicInteger();
  private ServerSocket server;

  /** Writes the reply to one request, and says whether the connection stays open. */
  private interface Script {
    boolean reply(OutputStream out) throws IOException;
  }

  @AfterEach
  void stop() throws IOException {
    server.close();
    threads.shutdownNow();
  }

  @Test
  void keepsItsConnection() throws IOException {
    WebClient client = serve(out -> write(out, OK, true), Duration.ofMinutes(1));

    assertThat(List.of(outcome(client), outcome(client))).containsOnly("200");
    assertThat(connections).hasValue(1);
  }

  @Test
  void connectionThatTheServerClosedMeanwhileCostsNoAttempt() throws IOException {
    WebClient client = serve(out -> write(out, OK, false), Duration.ofMinutes(1));

    assertThat(Stream.generate(() -> outcome(client)).limit(5)).containsOnly("200");
    assertThat(requests).hasValue(5);
  }

  @ParameterizedTest
  @CsvSource({
    "'', CUT_OFF",
    "HTTP/1.1 200 OK|Content-Length: 9||{, CUT_OFF",
    "HTTP/1.1 408 Late|Content-Length: 0||, 408",
    "HTTP/1.1 503 Busy|Retry-After: 0|Content-Length: 0||, 503",
    "HTTP/1.1 503 Busy|Retry-After: 99999999999|Content-Length: 0||, 503",
    "HTTP/1.1 307 Moved|Location: /other|Content-Length: 0||, 307"
  })
  void sendsNothingTwiceByItself(String reply, String status) throws IOException {
    WebClient client =
        serve(out -> write(out, reply.replace("|", "\r\n"), false), Duration.ofMinutes(1));

    assertThat(outcome(client)).isEqualTo(status);
    assertThat(requests).hasValue(1);
  }

  @Test
  void timeOutCoversTheBody() throws IOException {
    WebClient client =
        serve(out -> write(out, OK.replace("2\r", "9\r"), true), Duration.ofSeconds(1));

    assertThat(outcome(client)).isEqualTo("TIMED_OUT");
  }

  @Test
  void silenceEndsARequestBeforeItsDeadline() throws IOException {
    ServerAddress address =
        serve(out -> write(out, OK.replace("2\r", "9\r"), true), Duration.ofDays(1)).address();
    WebClient.Limits limits = new WebClient.Limits(Duration.ofDays(1), Duration.ofMillis(200), 1);

    assertThat(outcome(new WebClient(Network.DIRECT, address, limits))).isEqualTo("TIMED_OUT");
  }

  @Test
  void replyPastTheLimitIsNotHeld() throws IOException {
    String large = "HTTP/1.1 200 OK\r\n\r\n" + "x".repeat((1 << 20) + 1);
    WebClient client = serve(out -> write(out, large, true), Duration.ofMinutes(1));

    assertThat(outcome(client)).isEqualTo("TOO_LARGE");
  }

  private static boolean write(OutputStream out, String reply, boolean stayOpen)
      throws IOException {
    out.write(reply.getBytes(UTF_8));
    return stayOpen;
  }

  private WebClient serve(Script script, Duration timeout) throws IOException {
    server = new ServerSocket(0, 10, InetAddress.getByName("127.0.0.1"));
    threads.submit(
        () -> {
          while (true) {
            Socket socket = server.accept();
            connections.incrementAndGet();
            threads.submit(() -> answer(socket, script));
          }
        });
    URI url = URI.create("http://127.0.0.1:" + server.getLocalPort() + "/");
    return new WebClient(Network.DIRECT, ServerAddress.of(url), WebClient.Limits.of(timeout, 1));
  }

  /** Each request ends with its body's closing brace. */
  private Void answer(Socket socket, Script script) throws IOException {
    try (socket) {
      InputStream in = socket.getInputStream();
      for (int next = in.read(); next >= 0; next = in.read()) {
        if (next == '}') {
          requests.incrementAndGet();
          if (!script.reply(socket.getOutputStream())) {
            break;
          }
        }
      }
    }
    return null;
  }

  /** The reply's status, or why there is none. */
  private static String outcome(WebClient client) {
    try {
      return String.valueOf(client.send("POST", "", "{}").status());
    } catch (NoReplyException e) {
      return e.reason().name();
    }
  }
}
