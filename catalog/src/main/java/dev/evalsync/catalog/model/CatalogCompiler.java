package dev.evalsync.catalog.model;

import dev.evalsync.catalog.config.Settings;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Compiles a catalog by running the passes in order.
 *
 * <pre>{@code
 * Catalog catalog = CatalogCompiler.compile(config.settings(), Instant.now());
 * }</pre>
 */
public final class CatalogCompiler {
  private record Pass(String name, Consumer<Catalog> work) {}

  private static final List<Pass> PASSES =
      List.of(
          new Pass("parse", ParsePass::run),
          new Pass("slugify", Slugifier::run),
          new Pass("url-resolve", Urls::run),
          new Pass("enrich", EnrichPass::run),
          new Pass("sort", SortPass::run),
          new Pass("taxonomy", TaxonomyPass::run),
          new Pass("relationships", RelationshipsPass::run),
          new Pass("graph", GraphPass::run),
          new Pass("pages", PagesPass::run),
          new Pass("schema-gen", SchemaPass::run),
          new Pass("validate", ValidatePass::run));

  private CatalogCompiler() {}

  public static Catalog compile(Settings settings, Instant now) {
    return compile(settings, now, (pass, took) -> {});
  }

  /** Throws if a file can't be read at all. Violations and warnings are kept in the result. */
  public static Catalog compile(
      Settings settings, Instant now, BiConsumer<String, Duration> passDone) {
    Catalog catalog = new Catalog(settings, now);
    for (Pass pass : PASSES) {
      long start = System.nanoTime();
      pass.work().accept(catalog);
      passDone.accept(pass.name(), Duration.ofNanos(System.nanoTime() - start));
    }
    return catalog;
  }
}
