package dev.evalsync.catalog.model;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.catalog.Violation;
import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.config.Settings;
import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Problem;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Json;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import java.io.FileInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import java.util.SortedMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/** Reads the files into entities, and drops the drafts. */
final class Parse {
  private final Model model;
  private final Settings.Input input;
  private final boolean hasMarkdown;
  private final Queue<Problem> problems = new ConcurrentLinkedQueue<>();

  private Parse(Model model, boolean hasMarkdown) {
    this.model = model;
    this.input = model.settings.input();
    this.hasMarkdown = hasMarkdown;
  }

  static void run(Model model) {
    SortedMap<String, Path> files = InputFiles.chosen(model.settings);
    Parse parse = new Parse(model, files.keySet().stream().anyMatch(InputFiles::isMarkdown));
    List.copyOf(files.entrySet()).parallelStream()
        .map(file -> parse.read(file.getKey(), file.getValue()))
        .toList()
        .forEach(model.entities::addAll);
    if (!parse.problems.isEmpty()) {
      throw new InvalidDatasetException(
          parse.problems.stream().sorted(Comparator.comparing(Problem::toString)).toList());
    }
    if (model.entities.isEmpty()) {
      model.warnings.add(
          new Violation(
              "",
              "",
              "empty",
              parse.input.dir().toString(),
              0,
              "no examples or pages were found here"));
    }
    Backends.Html html = model.settings.backends().html();
    if (Files.isDirectory(html.staticDir())) {
      String place = html.staticPlace().isEmpty() ? "" : html.staticPlace() + "/";
      InputFiles.under(html.staticDir(), folder -> folder.endsWith(".git"))
          .forEach((path, file) -> model.copies.put(place + path, file));
    }
  }

  private List<Entity> read(String path, Path file) {
    DatasetFile source =
        new DatasetFile(file.toString(), path, () -> new FileInputStream(file.toFile()));
    try {
      return InputFiles.isMarkdown(path) ? markdown(source) : rows(source);
    } catch (InvalidDatasetException e) {
      // Among pages, a .json or .yaml file that nobody asked for need not be a dataset.
      if (hasMarkdown
          && input.include().isEmpty()
          && !InputFiles.isMarkdown(path)
          && !path.endsWith(".jsonl")) {
        Problem first = e.problems().get(0);
        warn(
            new Problem(
                first.at(),
                "the file is left out, as it can't be read as a dataset: " + first.message()));
      } else {
        problems.addAll(e.problems());
      }
      return List.of();
    }
  }

  private void warn(Problem problem) {
    model.warnings.add(
        new Violation(
            "", "", "parse", problem.at().file(), problem.at().line(), problem.message()));
  }

  private List<Entity> markdown(DatasetFile file) {
    Written written = MarkdownSource.read(file, this::warn);
    String path = file.path();
    Entity entity =
        new Entity(Entity.Origin.MARKDOWN, path.substring(0, path.lastIndexOf('.')), written);
    String draft = Json.text(entity.setting("draft"));
    entity.draft = draft.equalsIgnoreCase("true");
    if (entity.draft && !input.drafts()) {
      return List.of();
    }
    if (!entity.draft && !draft.isEmpty() && !draft.equalsIgnoreCase("false")) {
      model.violations.add(entity.finding("draft", "type", "draft must be true or false"));
    }
    try {
      entity.example = MarkdownSource.example(entity, input.fields());
    } catch (InvalidInputException e) {
      model.violations.add(entity.finding("", "row", Texts.rootMessage(e)));
    }
    entity.section =
        section(entity, path.indexOf('/') < 0 ? "" : path.substring(0, path.indexOf('/')));
    entity.date = date(entity, "date");
    entity.updated = date(entity, "updated");
    String weight = Json.text(entity.setting("weight"));
    try {
      entity.weight = weight.isEmpty() ? 0 : (int) Double.parseDouble(weight);
    } catch (NumberFormatException e) {
      model.violations.add(entity.finding("weight", "type", "weight must be a number"));
    }
    return List.of(entity);
  }

  private @Nullable OffsetDateTime date(Entity entity, String key) {
    String text = Json.text(entity.field(key));
    OffsetDateTime date = Dates.parse(text);
    if (date == null && !text.isBlank()) {
      model.violations.add(
          entity.finding(
              key,
              "type",
              key + " must be a date such as 2026-03-15, 2026-03-15T09:30:00Z or March 15, 2026"));
    }
    return date;
  }

  private List<Entity> rows(DatasetFile file) {
    Dataset dataset = new DatasetReader(input.fields()).read(List.of(file));
    dataset.warnings().forEach(this::warn);
    List<Entity> entities = new ArrayList<>();
    for (Dataset.Row row : dataset.rows()) {
      Example example = row.example();
      Written written =
          new Written(file.name(), file.path(), row.at().line(), "", example.toJson(), "");
      Entity entity = new Entity(Entity.Origin.ROW, example.id(), written);
      entity.example = example;
      entity.section = section(entity, file.path().replaceFirst("/.*|\\.[^./]*$", ""));
      entity.date =
          Dates.parse(
              example.metadataText("date").or(() -> example.metadataText("created_at")).orElse(""));
      entities.add(entity);
    }
    return entities;
  }

  private static String section(Entity entity, String otherwise) {
    JsonNode written = entity.field("section");
    return written.isValueNode() && !Json.isBlank(written) ? written.asText().strip() : otherwise;
  }
}
