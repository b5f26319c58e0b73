package dev.evalsync.service.http;

import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import io.javalin.Javalin;
import io.javalin.config.RoutesConfig;
import io.javalin.util.JavalinBindException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.util.List;
import java.util.function.Consumer;
import org.eclipse.jetty.http.UriCompliance;

/** The one HTTP server of a process. Each role adds its routes. */
public final class WebServer implements AutoCloseable {

  private final Javalin javalin;

  private WebServer(Javalin javalin) {
    this.javalin = javalin;
  }

  /** Fails now, and not after the broker has started, if the address can't be used. */
  public static void checkAddress(String host, int port, AccessControl access) {
    if (port < 0 || port > 65_535) {
      throw new InvalidInputException("--port must be from 0 to 65535.");
    }
    try (ServerSocket probe = new ServerSocket()) {
      InetAddress address = InetAddress.getByName(host);
      access.checkListening(address);
      probe.bind(new InetSocketAddress(address, port));
    } catch (UnknownHostException e) {
      throw new InvalidInputException("--host " + host + " is not an address of this machine.", e);
    } catch (IOException e) {
      throw cannotListen(host, port, e);
    }
  }

  public static WebServer start(
      String host, int port, AccessControl access, List<Consumer<RoutesConfig>> routes) {
    Javalin javalin =
        Javalin.create(
            config -> {
              config.startup.showJavalinBanner = false;
              config.startup.showOldJavalinVersionWarning = false;
              config.startup.startupWatcherEnabled = false;
              RequestBodyLimiter limiter = new RequestBodyLimiter(Runtime.getRuntime().maxMemory());
              config.http.maxRequestSize = limiter.maxBody();
              config.http.prefer405over404 = true;
              // An id may hold any character. Routes match the path as it was sent and no file is
              // served by
              // path, so an encoded slash or dot is not ambiguous here.
              config.jetty.modifyHttpConfiguration(
                  http -> http.setUriCompliance(UriCompliance.UNSAFE));
              config.jetty.modifyServletContextHandler(
                  handler -> handler.getServletHandler().setDecodeAmbiguousURIs(true));
              config.routes.before(request -> request.header("X-Content-Type-Options", "nosniff"));
              access.register(config.routes);
              limiter.register(config.routes);
              OpenApi.register(config.routes);
              ErrorResponses.register(config.routes);
              routes.forEach(role -> role.accept(config.routes));
            });
    try {
      return new WebServer(javalin.start(host, port));
    } catch (JavalinBindException e) {
      throw cannotListen(host, port, e);
    }
  }

  private static InvalidInputException cannotListen(String host, int port, Exception cause) {
    return new InvalidInputException(
        "Can't listen on port %s of %s (%s); choose another with --port."
            .formatted(port, host, Texts.rootMessage(cause)),
        cause);
  }

  public int port() {
    return javalin.port();
  }

  @Override
  public void close() {
    javalin.stop();
  }
}
