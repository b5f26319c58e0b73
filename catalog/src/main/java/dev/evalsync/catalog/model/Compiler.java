package dev.evalsync.catalog.model;

import dev.evalsync.catalog.config.Settings;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Runs the passes, in order, over one model.
 *
 * <pre>{@code
 * Model model = Compiler.compile(Settings.read(source), Instant.now());
 * }</pre>
 */
public final class Compiler {
  private record Pass(String name, Consumer<Model> work) {}

  private static final List<Pass> PASSES =
      List.of(
          new Pass("parse", Parse::run),
          new Pass("slugify", Slugify::run),
          new Pass("url-resolve", Urls::run),
          new Pass("enrich", Enrich::run),
          new Pass("sort", Sort::run),
          new Pass("taxonomy", Taxonomies::run),
          new Pass("relationships", Relationships::run),
          new Pass("graph", Graph::run),
          new Pass("pages", Pages::run),
          new Pass("schema-gen", Schemas::run),
          new Pass("validate", Validate::run));

  private Compiler() {}

  public static Model compile(Settings settings, Instant now) {
    return compile(settings, now, (pass, took) -> {});
  }

  /** Throws when a file can't be read at all. What validation finds is in the model. */
  public static Model compile(
      Settings settings, Instant now, BiConsumer<String, Duration> passDone) {
    Model model = new Model(settings, now);
    for (Pass pass : PASSES) {
      long start = System.nanoTime();
      pass.work().accept(model);
      passDone.accept(pass.name(), Duration.ofNanos(System.nanoTime() - start));
    }
    return model;
  }
}
