package dev.evalsync.dashboard.pages;

import dev.evalsync.dashboard.OtherStages;
import dev.evalsync.dashboard.query.DatasetQueries;
import dev.evalsync.dashboard.query.Queries;
import io.javalin.config.RoutesConfig;
import io.javalin.http.HttpStatus;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The pages, and the forms on them. */
public final class PageRoutes {
  private final Queries queries;
  private final OtherStages stages;
  private final Supplier<String> version;

  /** {@code version} differs whenever a page may have changed. */
  public PageRoutes(Queries queries, OtherStages stages, Supplier<String> version) {
    this.queries = queries;
    this.stages = stages;
    this.version = version;
  }

  public void register(RoutesConfig routes, Consumer<String> chooseBaseline) {
    DatasetQueries datasets = queries.datasets();
    Assets.register(routes);
    page(
        routes,
        "/",
        "overview",
        request -> Map.of("datasets", datasets.names().stream().map(datasets::summary).toList()));
    page(routes, "/datasets/{dataset}", "dataset", new DatasetPage(queries));
    // The id is a parameter because a browser would resolve ".." in a path.
    page(routes, "/datasets/{dataset}/row", "row", new RowPage(queries, stages));
    page(routes, "/runs/{id}", "run", new RunPage(queries));
    page(routes, "/compare", "compare", new ComparisonPage(queries));
    routes.get(
        "/version", request -> request.header("Cache-Control", "no-store").result(version.get()));
    routes.post(
        "/datasets/{dataset}/runs",
        request ->
            request.redirect(
                "/runs/" + stages.startRun().apply(datasets.require(request.pathParam("dataset"))),
                HttpStatus.SEE_OTHER));
    routes.post(
        "/runs/{id}/baseline",
        request -> {
          String run = queries.runs().find(request.pathParam("id")).run().id();
          chooseBaseline.accept(run);
          request.redirect("/runs/" + run, HttpStatus.SEE_OTHER);
        });
  }

  private void page(RoutesConfig routes, String path, String template, PageModel page) {
    routes.get(
        path,
        request -> {
          // Taken first, so a change during the reading makes the page fetch itself again.
          Map<String, Object> model = new HashMap<>(Map.of("version", version.get()));
          model.putAll(page.model(request));
          Templates.send(request, template, model);
        });
  }
}
