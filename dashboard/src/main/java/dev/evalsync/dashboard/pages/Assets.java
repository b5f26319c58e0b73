package dev.evalsync.dashboard.pages;

import static java.util.Objects.requireNonNull;

import dev.evalsync.schemas.json.Hashes;
import io.javalin.config.RoutesConfig;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;

/** The pages' styles and scripts, all from the class path. */
final class Assets {
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
  private static final Map<String, String> TYPES =
      Map.of("css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

  private Assets() {}

  static void register(RoutesConfig routes) {
    for (String resource :
        List.of(
            "assets/style.css",
            "assets/live.js",
            "assets/forms.js",
            "assets/chart.js",
            "assets/icon.svg",
            UPLOT + "uPlot.min.css",
            UPLOT + "uPlot.iife.min.js")) {
      byte[] content = read(resource);
      String type =
          TYPES.get(resource.substring(resource.lastIndexOf('.') + 1)) + "; charset=utf-8";
      String tag = '"' + Hashes.sha256(content).substring(0, 16) + '"';
      // With an ETag set, the server answers 304 by itself.
      routes.get(
          "/assets" + resource.substring(resource.lastIndexOf('/')),
          request ->
              request
                  .header("ETag", tag)
                  .header("Cache-Control", "no-cache")
                  .contentType(type)
                  .result(content));
    }
  }

  private static byte[] read(String resource) {
    try (InputStream content =
        requireNonNull(Assets.class.getResourceAsStream(resource), resource)) {
      return content.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
