package dev.evalsync.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.catalog.config.CatalogConfig;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.CatalogCompiler;
import dev.evalsync.formats.config.Section;
import dev.evalsync.schemas.Secret;
import dev.evalsync.testkit.CatalogFolder;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A catalog folder that is compiled and built at a fixed time. */
final class Project extends CatalogFolder<Project> {
  private static final Instant NOW = Instant.parse("2026-03-15T00:00:00Z");

  Project(Path root) {
    super(root);
  }

  @Override
  protected Project self() {
    return this;
  }

  CatalogConfig config(Map<String, String> variables) {
    Section keys = Section.read(root.resolve("schemaflux.yml"), name -> new Secret(name, null));
    return new CatalogConfig(keys, variables);
  }

  CatalogConfig config() {
    return config(Map.of());
  }

  Catalog compile() {
    return compile(config());
  }

  static Catalog compile(CatalogConfig config) {
    return CatalogCompiler.compile(config.settings(), NOW);
  }

  Findings validate() {
    return Findings.of(compile());
  }

  JsonNode graph(String... fields) {
    return new GraphQuery(null, null, List.of(fields)).run(compile());
  }

  /** Builds, and fails the test if nothing was written. */
  void build() {
    build(config());
  }

  static void build(CatalogConfig config) {
    Build.Outcome outcome = run(config, false, true);
    assertThat(outcome.succeeded()).as(outcome.findings().text()).isTrue();
  }

  Build.Outcome tryBuild() {
    return run(config(), false, true);
  }

  Build.Outcome buildClean() {
    return buildClean(config());
  }

  static Build.Outcome buildClean(CatalogConfig config) {
    return run(config, true, true);
  }

  Build.Outcome buildWithoutValidating() {
    return run(config(), false, false);
  }

  private static Build.Outcome run(CatalogConfig config, boolean clean, boolean validate) {
    return new Build(clean, Optional.empty(), validate, false, true)
        .run(config.settings(), NOW, new PrintWriter(Writer.nullWriter()));
  }
}
