package dev.evalsync.dashboard.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.dashboard.OtherStages;
import dev.evalsync.dashboard.edit.RowEditor;
import dev.evalsync.dashboard.query.DatasetQueries;
import dev.evalsync.dashboard.query.Queries;
import dev.evalsync.judge.reports.ReportFormat;
import dev.evalsync.judge.reports.ReportSet;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.RunRequest;
import io.javalin.config.RoutesConfig;
import io.javalin.http.ContentType;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The pages, and the forms on them. */
public final class PageRoutes {
  private final Queries queries;
  private final OtherStages stages;
  private final RowEditor editor;
  private final Supplier<String> version;

  /** {@code version} differs whenever a page may have changed. */
  public PageRoutes(
      Queries queries, OtherStages stages, RowEditor editor, Supplier<String> version) {
    this.editor = editor;
    this.queries = queries;
    this.stages = stages;
    this.version = version;
  }

  public void register(
      RoutesConfig routes, Consumer<String> chooseBaseline, Consumer<String> confirmRemovals) {
    DatasetQueries datasets = queries.datasets();
    Assets.register(routes);
    page(routes, "/", "overview", new OverviewPage(queries));
    page(routes, "/datasets/{dataset}", "dataset", new DatasetPage(queries));
    // The id is a parameter because a browser would resolve ".." in a path.
    page(routes, "/datasets/{dataset}/row", "row", new RowPage(queries, stages, editor));
    page(routes, "/runs/{id}", "run", new RunPage(queries));
    page(routes, "/compare", "compare", new ComparisonPage(queries));
    routes.get("/runs/{id}/download", this::download);
    routes.get(
        "/version", request -> request.header("Cache-Control", "no-store").result(version.get()));
    routes.post(
        "/datasets/{dataset}/runs",
        request ->
            request.redirect(
                "/runs/"
                    + stages
                        .runs()
                        .start(
                            datasets.require(request.pathParam("dataset")),
                            new RunRequest(
                                request.queryParams("id"), request.queryParams("tag"), null),
                            Forms.caller(request)),
                HttpStatus.SEE_OTHER));
    routes.post(
        "/datasets/{dataset}/confirm-removals",
        request -> {
          String dataset = datasets.require(request.pathParam("dataset"));
          confirmRemovals.accept(dataset);
          request.redirect("/datasets/" + dataset, HttpStatus.SEE_OTHER);
        });
    routes.post(
        "/runs/{id}/baseline",
        request -> {
          String run = queries.runs().find(request.pathParam("id")).run().id();
          chooseBaseline.accept(run);
          request.redirect("/runs/" + run, HttpStatus.SEE_OTHER);
        });
  }

  private void download(Context request) throws IOException {
    String ending = "." + PageModel.parameter(request, "format");
    ReportFormat format =
        Stream.of(ReportFormat.values())
            .filter(one -> one.ending().equals(ending))
            .findFirst()
            .orElseThrow(
                () -> new InvalidInputException("format must be csv, json, html, md, xml or txt."));
    RunReport report = queries.runs().report(request.pathParam("id"));
    request
        .header(
            "Content-Disposition",
            "attachment; filename=\"" + report.dataset() + "-" + report.run() + ending + "\"")
        .contentType(ContentType.APPLICATION_OCTET_STREAM);
    try (Writer out = new BufferedWriter(new OutputStreamWriter(request.outputStream(), UTF_8))) {
      format.write(ReportSet.of(report), out);
    }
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
