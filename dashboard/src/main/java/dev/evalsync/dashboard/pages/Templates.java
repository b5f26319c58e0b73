package dev.evalsync.dashboard.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.schemas.rows.Caller;
import io.javalin.http.Context;
import io.pebbletemplates.pebble.PebbleEngine;
import io.pebbletemplates.pebble.loader.ClasspathLoader;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sends a page. Every value is escaped, and the policy lets nothing run but our own files. */
public final class Templates {
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
          + " form-action 'self'; base-uri 'none'; frame-ancestors 'none'";
  private static final PebbleEngine ENGINE = engine();

  private Templates() {}

  /** Compiles the templates now, and not for the first person who opens each page. */
  public static void compile() {
    Stream.of("layout", "parts", "overview", "dataset", "row", "run", "compare", "edit", "review")
        .forEach(ENGINE::getTemplate);
    // Rendering has classes of its own to load.
    render(
        "overview",
        Map.of(
            "version",
            "",
            "site",
            "",
            "caller",
            Caller.of(null),
            "readOnly",
            false,
            "datasets",
            List.of()));
  }

  /** A page that only says something, such as that a row is not there. */
  public static void message(Context request, String title, String message) {
    send(request, "message", Map.of("title", title, "message", message));
  }

  /** Asks for the token, and then leads on to {@code next}. */
  public static void signIn(Context request, String next, boolean refused) {
    send(request, "sign-in", Map.of("next", next, "refused", refused));
  }

  /** A value that is an empty {@link Optional} is null in the template. */
  static void send(Context request, String template, Map<String, Object> values) {
    Map<String, @Nullable Object> model =
        new HashMap<>(
            Map.of(
                "version",
                "",
                "site",
                request.scheme() + "://" + request.host(),
                "caller",
                Forms.caller(request),
                "readOnly",
                request.attribute(Caller.ATTRIBUTE) instanceof Caller caller
                    && !caller.mayWrite()));
    values.forEach(
        (name, value) ->
            model.put(name, value instanceof Optional<?> maybe ? maybe.orElse(null) : value));
    String page = render(template, model);
    request
        .header("Content-Security-Policy", POLICY)
        .header("Referrer-Policy", "same-origin")
        .header("Cache-Control", "no-store")
        .contentType("text/html; charset=utf-8")
        .result(page.getBytes(UTF_8));
  }

  private static String render(String template, Map<String, @Nullable Object> model) {
    StringWriter page = new StringWriter();
    try {
      ENGINE.getTemplate(template).evaluate(page, model, Locale.ROOT);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return page.toString();
  }

  private static PebbleEngine engine() {
    ClasspathLoader loader = new ClasspathLoader(Templates.class.getClassLoader());
    loader.setPrefix("dev/evalsync/dashboard/pages/templates");
    loader.setSuffix(".peb");
    return new PebbleEngine.Builder()
        .loader(loader)
        .strictVariables(true)
        .newLineTrimming(false)
        .extension(new TemplateFilters())
        .build();
  }
}
