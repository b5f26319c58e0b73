package dev.evalsync.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.stream.Collectors;

/**
 * Builds the same Markdown examples with evalsync and with Hugo, each as a whole process and into a
 * new folder. Both make a page for each example with five related ones, lists of ten for the home
 * page, sections and tags, a sitemap and one JSON file of all examples. Hugo gets bare templates.
 * evalsync builds once with its whole theme, and once with Go templates that print what Hugo's do.
 */
final class CatalogBenchmark implements Benchmark {
  private static final List<String> WORDS =
      List.of(
          ("refund invoice order plant owner founder battery route ticket policy summary contract"
               + " price supplier region quarter account delivery warranty licence audit forecast"
               + " merger patent outage recall lease tariff")
              .split(" "));
  private static final String CONFIG =
      """
      site: {title: Examples, url: "https://example.com"}
      input: {dir: content}
      passes: {validate: {rules: [{name: complete, require: [input, expected_output]}]}}
      backends:
        json: {enabled: true, combinedFile: dataset.json, fields: [id, url, title, tags, related, frontmatter]}
      """;
  private static final Map<String, String> HUGO =
      Map.of(
          "config.toml",
          """
          baseURL = "https://example.com/"
          title = "Examples"
          disableKinds = ["RSS"]
          taxonomies = {tag = "tags"}
          outputs = {home = ["HTML", "JSON"]}
          related = {threshold = 10, includeNewer = true, indices = [{name = "tags", weight = 100}]}
          """,
          "layouts/_default/single.html",
          """
          <!doctype html><title>{{ .Title }}</title><h1>{{ .Title }}</h1>
          <p>{{ .Params.input }}</p><p>{{ .Params.expected_output }}</p>{{ .Content }}
          {{ range .GetTerms "tags" }}<a href="{{ .RelPermalink }}">{{ .Title }}</a>{{ end }}
          {{ range first 5 (.Site.RegularPages.Related .) }}<a href="{{ .RelPermalink }}">{{ .Title }}</a>{{ end }}
          """,
          "layouts/_default/list.html",
          """
          <!doctype html><title>{{ .Title }}</title><h1>{{ .Title }}</h1>
          {{ range .Paginator.Pages }}<a href="{{ .RelPermalink }}">{{ .Title }}</a>{{ .Params.input }}{{ end }}
          {{ with .Paginator.Next }}<a href="{{ .URL }}">Next</a>{{ end }}
          """,
          "layouts/index.json",
          "[{{ range $i, $page := .Site.RegularPages }}{{ if $i }},{{ end }}{{ jsonify $page.Params"
              + " }}{{ end }}]");

  private static final Map<String, String> GO_TEMPLATES =
      Map.of(
          "go-templates/base.html",
          """
          <!doctype html><title>{{ .Title }}</title><h1>{{ .Title }}</h1>
          <p>{{ .Frontmatter.input }}</p><p>{{ .Frontmatter.expected_output }}</p>{{ .Content }}
          {{ range .Tags }}<a href="{{ .URL }}">{{ .Name }}</a>{{ end }}
          {{ range .Related }}<a href="{{ .URL }}">{{ .Title }}</a>{{ end }}
          """,
          "go-templates/list.html",
          """
          <!doctype html><title>{{ .Title }}</title><h1>{{ .Title }}</h1>
          {{ range .Pagination.Items }}<a href="{{ .URL }}">{{ .Title }}</a>{{ .Frontmatter.input }}{{ end }}
          {{ with .Pagination.Next }}<a href="{{ . }}">Next</a>{{ end }}
          """);

  private int builds;

  @Override
  public void run(Path scratch) throws Exception {
    Path small = examples(scratch.resolve("small"), 2_000);
    HUGO.forEach((file, text) -> TestFiles.write(small.resolve(file), text));
    GO_TEMPLATES.forEach((file, text) -> TestFiles.write(small.resolve(file), text));
    // The three take turns, so that a change in the machine's load falls on all.
    Queue<Timed> between = new ArrayDeque<>();
    Queue<Timed> inGo = new ArrayDeque<>();
    Timed ours =
        Timed.median(
            5,
            () -> {
              between.add(hugo(small));
              inGo.add(evalsync(small, Map.of("SCHEMAFLUX_TEMPLATES_DIR", "go-templates"), 2_000));
              return evalsync(small, Map.of(), 2_000);
            });
    Timed hugo = Timed.median(5, between::remove);
    report("Site of 2,000 examples", ours.shown(), "Hugo " + hugo.shown());

    Timed go = Timed.median(5, inGo::remove);
    report("Site of 2,000 examples, Go templates", go.shown(), "Hugo " + hugo.shown());

    Path large = examples(scratch.resolve("large"), 20_000);
    Timed tenfold = Timed.median(3, () -> evalsync(large, Map.of(), 20_000));
    double ratio = tenfold.seconds() / ours.seconds();
    report(
        "Site of 20,000 examples",
        tenfold.shown(),
        String.format(Locale.ROOT, "%.1f times that of 2,000", ratio));
  }

  private Timed evalsync(Path folder, Map<String, String> variables, int count) throws Exception {
    Path output = folder.resolve("out-" + builds++);
    return checked(Timed.evalsync(folder, variables, "build", "--output", output), output, count);
  }

  private Timed hugo(Path folder) throws Exception {
    Path output = folder.resolve("out-" + builds++);
    return checked(
        Timed.process(folder, Map.of(), "hugo", "--quiet", "--destination", output), output, 2_000);
  }

  private static Timed checked(Timed build, Path output, int count) {
    assertThat(build.exit()).as(build.err()).isZero();
    assertThat(output.resolve("section-9/example-" + (count - 1) + "/index.html"))
        .content()
        .contains("/tags/topic-");
    return build;
  }

  private static Path examples(Path folder, int count) {
    Random random = new Random(7);
    TestFiles.write(folder.resolve("schemaflux.yml"), CONFIG);
    for (int i = 0; i < count; i++) {
      String tags =
          random
              .ints(0, 40)
              .distinct()
              .limit(3)
              .mapToObj(tag -> "topic-" + tag)
              .collect(Collectors.joining(", "));
      TestFiles.write(
          folder.resolve("content/section-" + i % 10 + "/example-" + i + ".md"),
          """
          ---
          title: Case %d on %s
          date: %s
          tags: [%s]
          input: "What is the %s?"
          expected_output: "It is the %s."
          grader: contains
          ---
          This checks the **%s**.

          - %s
          - %s
          """
              .formatted(
                  i,
                  words(random, 3),
                  LocalDate.of(2020, 1, 1).plusDays(random.nextInt(1500)),
                  tags,
                  words(random, 12),
                  words(random, 6),
                  words(random, 4),
                  words(random, 8),
                  words(random, 8)));
    }
    return folder;
  }

  private static String words(Random random, int count) {
    return random
        .ints(count, 0, WORDS.size())
        .mapToObj(WORDS::get)
        .collect(Collectors.joining(" "));
  }
}
