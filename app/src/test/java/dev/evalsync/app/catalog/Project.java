package dev.evalsync.app.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Cli;
import dev.evalsync.app.testing.Guide;
import dev.evalsync.testkit.CatalogFolder;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A catalog folder in which the commands are run. */
final class Project extends CatalogFolder<Project> {
  private static final Map<String, String> VARIABLES = Map.of("SOURCE_DATE_EPOCH", "1773532800");

  Project(Path root) {
    super(root);
  }

  @Override
  protected Project self() {
    return this;
  }

  Cli run(Object... args) {
    return Cli.run(root, VARIABLES, args);
  }

  Cli ok(Object... args) {
    Cli result = run(args);
    assertThat(result.exit()).as(result.out() + result.err()).isZero();
    return result;
  }

  /** Follows one part of the catalog's guide, and returns the commands' exit codes. */
  List<Integer> follow(String heading) {
    return new Guide("docs/guides/catalog.md", root).with(VARIABLES).follow(heading);
  }
}
