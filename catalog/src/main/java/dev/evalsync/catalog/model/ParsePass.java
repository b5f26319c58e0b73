package dev.evalsync.catalog.model;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.config.Settings;
import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.FileFormats;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Problem;
import dev.evalsync.formats.markdown.MarkdownPage;
import dev.evalsync.formats.rows.RowMapper;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the files into entities, and drops the drafts. */
final class ParsePass {
  /** Any of these makes a Markdown file an example. */
  private static final Set<String> EXAMPLE_KEYS =
      Texts.words(
          """
          input inputs question expected_output expected expected_answer outputs notes grader
          rubric min_score expected_behavior evaluation_criteria failure_mode bug_reference
          """);

  private static final Pattern DATE_IN_NAME =
      Pattern.compile("(?:^|/)(\\d{4}-\\d\\d-\\d\\d)(?!\\d)[^/]*(?:/index\\.\\w+)?$");

  private static final Pattern JSON_FRONTMATTER =
      Pattern.compile("\\s*\\{\\s*\"(?:title|date|draft)\"\\s*:");

  private record ParsedPage(MarkdownPage page, Entity entity) {}

  private final Catalog catalog;
  private final Settings.Input input;
  private final Queue<Problem> problems = new ConcurrentLinkedQueue<>();

  private ParsePass(Catalog catalog) {
    this.catalog = catalog;
    this.input = catalog.settings.input();
  }

  static void run(Catalog catalog) {
    new ParsePass(catalog).readAll();
    Backends.Html html = catalog.settings.backends().html();
    if (Files.isDirectory(html.staticDir())) {
      String place = html.staticPlace().isEmpty() ? "" : html.staticPlace() + "/";
      InputFiles.under(html.staticDir(), folder -> folder.endsWith(".git"))
          .forEach((path, file) -> catalog.copies.put(place + path, file));
    }
  }

  private void readAll() {
    List<DatasetFile> markdown = new ArrayList<>();
    List<DatasetFile> data = new ArrayList<>();
    for (Map.Entry<String, Path> chosen : InputFiles.chosen(catalog.settings).entrySet()) {
      Path file = chosen.getValue();
      (FileFormats.isMarkdown(chosen.getKey()) ? markdown : data)
          .add(new DatasetFile(file.toString(), chosen.getKey(), () -> Files.newInputStream(file)));
    }
    List<ParsedPage> pages =
        markdown.parallelStream().map(this::page).flatMap(Optional::stream).toList();
    List<Entity> rows =
        data.isEmpty() ? List.of() : rows(data, !markdown.isEmpty() && input.include().isEmpty());
    if (!problems.isEmpty()) {
      throw new InvalidDatasetException(
          problems.stream().sorted(Comparator.comparing(problem -> problem.at().file())).toList());
    }
    findExamples(pages, !rows.isEmpty());
    pages.forEach(parsed -> catalog.entities.add(parsed.entity));
    catalog.entities.addAll(rows);
    if (catalog.entities.isEmpty()) {
      catalog.warn("empty", input.dir().toString(), 0, "no examples or pages were found here");
    }
  }

  private void warn(Problem problem) {
    catalog.warn("parse", problem.at().file(), problem.at().line(), problem.message());
  }

  private Optional<ParsedPage> page(DatasetFile file) {
    MarkdownPage page;
    try {
      page = MarkdownPage.read(file);
    } catch (InvalidDatasetException e) {
      problems.addAll(e.problems());
      return Optional.empty();
    }
    page.warnings().forEach(this::warn);
    String path = file.path();
    Optional<String> asInput = page.bodyAsInput(input.fields());
    EntityFile written =
        new EntityFile(file.name(), path, 1, page.head(), page.frontmatter(), page.body(), asInput);
    Entity entity = new Entity(Entity.Origin.MARKDOWN, page.id(), written);
    String draft = Json.text(entity.setting("draft"));
    entity.draft = draft.equalsIgnoreCase("true");
    if (entity.draft && !input.drafts()) {
      return Optional.empty();
    }
    if (!entity.draft && !draft.isEmpty() && !draft.equalsIgnoreCase("false")) {
      catalog.reject(entity, "draft", "type", "draft must be true or false");
    }
    warnIfMeantToBeHidden(page, file);
    entity.section =
        section(entity, path.indexOf('/') < 0 ? "" : path.substring(0, path.indexOf('/')));
    entity.date = date(entity, "date");
    if (entity.date == null) {
      entity.date = dateInName(path);
    }
    entity.updated = date(entity, "updated");
    String weight = Json.text(entity.setting("weight"));
    try {
      entity.weight = weight.isEmpty() ? 0 : (int) Double.parseDouble(weight);
    } catch (NumberFormatException e) {
      catalog.reject(entity, "weight", "type", "weight must be a number");
    }
    entity.meantAsExample =
        hasExampleKey(page.frontmatter()) || hasExampleKey(page.frontmatter().path("metadata"));
    entity.outsideDataset = !DatasetFile.holdsRows(path);
    return Optional.of(new ParsedPage(page, entity));
  }

  /** Hugo and Jekyll have further ways to keep a page back, and here it would be published. */
  private void warnIfMeantToBeHidden(MarkdownPage page, DatasetFile file) {
    List<String> unread = new ArrayList<>();
    for (Map.Entry<String, JsonNode> field : page.frontmatter().properties()) {
      String key = field.getKey();
      boolean hides =
          switch (key.toLowerCase(Locale.ROOT)) {
            case "draft" -> !key.equals("draft") && field.getValue().asBoolean();
            case "published" -> !field.getValue().asBoolean(true);
            case "publishdate", "expirydate" -> true;
            default -> false;
          };
      if (hides) {
        unread.add(key);
      }
    }
    if (page.head().isEmpty() && JSON_FRONTMATTER.matcher(page.body()).lookingAt()) {
      unread.add("Frontmatter in JSON");
    }
    for (String what : unread) {
      catalog.warn(
          "parse",
          file.name(),
          1,
          what
              + " is not read, so this page is published. To keep it back, write \"draft: true\""
              + " between lines of ---.");
    }
  }

  /** Jekyll and Hugo name a post {@code 2026-03-15-title.md}, or give its folder such a name. */
  private static @Nullable OffsetDateTime dateInName(String path) {
    Matcher date = DATE_IN_NAME.matcher(path);
    return date.find() ? Dates.parse(date.group(1)) : null;
  }

  private boolean hasExampleKey(JsonNode keys) {
    return EXAMPLE_KEYS.stream().anyMatch(keys::has)
        || Stream.of("input", "expected")
            .map(input.fields().columns()::get)
            .anyMatch(key -> key != null && keys.has(key));
  }

  /**
   * Decides which pages are examples. One with only a body is, if most pages in its section are.
   */
  private void findExamples(List<ParsedPage> pages, boolean anyRows) {
    Map<String, Integer> exampleMajority = new HashMap<>();
    for (ParsedPage parsed : pages) {
      int vote = parsed.entity.meantAsExample ? 1 : -1;
      exampleMajority.merge(parsed.entity.section, vote, Integer::sum);
    }
    boolean isDataset = anyRows || pages.stream().anyMatch(parsed -> parsed.entity.meantAsExample);
    RowMapper mapper = new RowMapper(input.fields());
    for (ParsedPage parsed : pages) {
      Entity entity = parsed.entity;
      entity.outsideDataset =
          isDataset && (entity.outsideDataset || (anyRows && parsed.page.head().isEmpty()));
      entity.meantAsExample |=
          !entity.outsideDataset
              && !entity.isIndexFile()
              && exampleMajority.getOrDefault(entity.section, 0) > 0;
      try {
        entity.example = entity.meantAsExample ? parsed.page.toExample(mapper) : null;
      } catch (InvalidInputException e) {
        catalog.warnings.add(
            entity.violation("", "row", "run would refuse this example. " + Texts.rootMessage(e)));
      }
    }
  }

  private @Nullable OffsetDateTime date(Entity entity, String key) {
    String text = Json.text(entity.field(key));
    OffsetDateTime date = text.isBlank() ? null : Dates.parse(text);
    if (date == null && !text.isBlank()) {
      String examples = "2026-03-15, 2026-03-15T09:30:00Z or March 15, 2026";
      catalog.reject(entity, key, "type", key + " must be a date such as " + examples);
    }
    return date;
  }

  /**
   * Reads the files as one dataset, as {@code run} does. If that fails, each is read alone, so that
   * an id in two files is a violation, and a stray file among pages only a warning.
   */
  private List<Entity> rows(List<DatasetFile> files, boolean mayBeStray) {
    DatasetReader reader = new DatasetReader(input.fields());
    try {
      Dataset dataset = reader.read(files);
      dataset.warnings().forEach(this::warn);
      Map<String, String> paths =
          files.stream().collect(Collectors.toMap(DatasetFile::name, DatasetFile::path));
      return dataset.rows().stream()
          .map(row -> entity(row, requireNonNull(paths.get(row.at().file()))))
          .toList();
    } catch (InvalidDatasetException e) {
      if (files.size() > 1) {
        return files.stream().flatMap(file -> rows(List.of(file), mayBeStray).stream()).toList();
      }
      List<Example> readable = new ArrayList<>();
      reader.salvage(files, readable::add);
      if (mayBeStray && readable.isEmpty()) {
        Problem first = e.problems().get(0);
        warn(
            new Problem(first.at(), "Left out, as no row can be read from it. " + first.message()));
      } else {
        problems.addAll(e.problems());
      }
      return List.of();
    }
  }

  private static Entity entity(Dataset.Row row, String path) {
    Example example = row.example();
    ObjectNode keys = example.toJson();
    keys.remove("id");
    EntityFile written = EntityFile.withoutBody(row.at().file(), path, row.at().line(), keys);
    Entity entity = new Entity(Entity.Origin.ROW, example.id(), written);
    entity.example = example;
    entity.meantAsExample = true;
    int nameEnd = path.contains("/") ? path.indexOf('/') : path.lastIndexOf('.');
    entity.section = section(entity, path.substring(0, nameEnd));
    entity.date =
        Dates.parse(
            example.metadataText("date").or(() -> example.metadataText("created_at")).orElse(""));
    return entity;
  }

  private static String section(Entity entity, String otherwise) {
    JsonNode written = entity.field("section");
    return written.isValueNode() && !Json.isBlank(written) ? written.asText().strip() : otherwise;
  }
}
