package dev.evalsync.app.catalog;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.app.cli.CommonOptions;
import dev.evalsync.app.cli.DatasetOptions;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.cli.TextOrJson;
import dev.evalsync.catalog.duplicates.Duplicates;
import dev.evalsync.catalog.duplicates.Pair;
import dev.evalsync.catalog.model.Passage;
import dev.evalsync.formats.Dataset;
import dev.evalsync.judge.embeddings.MiniLm;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "duplicates",
    sortOptions = false,
    description =
        "Find rows whose inputs are the same or nearly so. Exits with 1 when there are any.",
    footer = {"", "Example:", "  evalsync duplicates evals/ --semantic"})
final class DuplicatesCommand implements Callable<Integer> {
  private final Environment environment;

  @Mixin private final DatasetOptions dataset = new DatasetOptions();

  @Option(
      names = "--threshold",
      paramLabel = "SHARE",
      description = "How alike the wording must be. Default: 0.85.")
  private double threshold = 0.85;

  @Option(
      names = "--semantic",
      description = "Also find paraphrases, with the bundled embedding model.")
  private boolean semantic;

  @Option(
      names = "--semantic-threshold",
      paramLabel = "COSINE",
      description = "How alike the meaning must be. Default: 0.82.")
  private double cosine = 0.82;

  @Option(names = "--format", paramLabel = "FORMAT", description = "text or json.")
  private TextOrJson format = TextOrJson.TEXT;

  @Mixin private final CommonOptions common = new CommonOptions();

  DuplicatesCommand(Environment environment) {
    this.environment = environment;
  }

  @Override
  public Integer call() {
    if (!(threshold > 0 && threshold <= 1 && cosine > 0 && cosine <= 1)) {
      throw new InvalidInputException("A threshold must be above 0 and at most 1, such as 0.85.");
    }
    List<Dataset.Row> rows =
        environment.loader(dataset.select(common.config(environment), environment)).read().rows();
    Duplicates duplicates = new Duplicates(rows).near(threshold);
    if (semantic) {
      duplicates.paraphrases(new MiniLm()::embed, cosine);
    }
    List<Pair> pairs = duplicates.pairs();
    environment
        .out()
        .append(format == TextOrJson.JSON ? json(rows, pairs) : text(rows, pairs))
        .flush();
    return pairs.isEmpty() ? Exit.FINE : Exit.FINDINGS;
  }

  private static String json(List<Dataset.Row> rows, List<Pair> pairs) {
    ObjectNode report = Json.object().put("rows", rows.size());
    ArrayNode list = report.putArray("pairs");
    for (Pair pair : pairs) {
      ObjectNode one =
          list.addObject()
              .put("a", pair.a().example().id())
              .put("b", pair.b().example().id())
              .put("similarity", pair.similarity())
              .put("kind", kind(pair))
              .put("a_at", pair.a().at().toString())
              .put("b_at", pair.b().at().toString());
      if (!pair.conflicts().isEmpty()) {
        pair.conflicts().forEach(one.putArray("conflicts")::add);
      }
    }
    return Json.write(report) + "\n";
  }

  private static String text(List<Dataset.Row> rows, List<Pair> pairs) {
    StringBuilder text = new StringBuilder();
    for (Pair pair : pairs) {
      text.append(String.format(Locale.ROOT, "%.2f  %s", pair.similarity(), kind(pair)));
      if (!pair.conflicts().isEmpty()) {
        text.append(", and they conflict in their ").append(String.join(" and ", pair.conflicts()));
      }
      for (Dataset.Row row : List.of(pair.a(), pair.b())) {
        text.append("\n  ").append(Texts.oneLine(row.example().id() + " (" + row.at() + ")"));
        text.append("\n    ")
            .append(Texts.shorten(Texts.oneLine(Passage.question(row.example())), 110));
      }
      text.append("\n\n");
    }
    long conflicting = pairs.stream().filter(pair -> !pair.conflicts().isEmpty()).count();
    String found =
        pairs.isEmpty() ? "No duplicates" : Texts.count(pairs.size(), "pair") + " of duplicates";
    return text
        + found
        + " in "
        + Texts.count(rows.size(), "row")
        + (conflicting == 0 ? "" : ", " + conflicting + " in conflict")
        + ".\n";
  }

  private static String kind(Pair pair) {
    return pair.kind().name().toLowerCase(Locale.ROOT);
  }
}
