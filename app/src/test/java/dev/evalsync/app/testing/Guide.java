package dev.evalsync.app.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.service.testing.TestBroker;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.testkit.git.FakeHost;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Does what a page of the docs tells its reader to do, in a folder.
 *
 * <p>A code block that follows a file's name is written to that file. In a console block, each
 * command is run and must print the lines shown below it, where … stands for any text.
 */
public final class Guide {
  private static final Pattern BLOCK =
      Pattern.compile("(?ms)(?:^`([^`\\n]+)`:\\n\\n)?^(`{3,})(\\w*)\\n(.*?)^\\2$");
  private static final Pattern WORD = Pattern.compile("\"([^\"]*)\"|\\S+");

  private final Path folder;
  private String page;
  private Map<String, String> variables = Map.of();
  private List<String> serve = List.of();

  /** {@code page} is relative to the root of the repository. */
  public Guide(String page, Path folder) {
    this.page = TestFiles.read(TestFiles.ROOT.resolve(page));
    this.folder = folder;
  }

  public Guide with(Map<String, String> variables) {
    this.variables = variables;
    return this;
  }

  /** Puts a test's own value where the reader would put theirs. */
  public Guide replacing(String text, String replacement) {
    assertThat(page).contains(text);
    page = page.replace(text, replacement);
    return this;
  }

  /** Points the example service at a local repository and stand-ins, and has it poll often. */
  public Guide onLoopback(GitRepo repo, FakeHost host, LocalServer target, LocalServer judge) {
    return replacing(
            "url: https://github.com/acme/shop.git",
            String.join(
                "\n      ",
                "url: " + repo.remote(),
                "host: github",
                "api_url: " + host.url(),
                "repository: acme/evals"))
        .replacing("poll: 10s", "poll: 500ms")
        .replacing("http://localhost:11434", target.url())
        .replacing(
            "judge: {",
            "kafka: {topic_prefix: %s, partitions: 1}\njudge: {base_url: \"%s/v1\", "
                .formatted(TestBroker.newPrefix(), judge.url()));
  }

  /** Follows the whole page, and returns the exit codes of its evalsync commands. */
  public List<Integer> follow() {
    return followText(page);
  }

  /** Follows the section whose heading begins like this. */
  public List<Integer> follow(String heading) {
    return followText(section(heading));
  }

  /** Starts the service with the last {@code serve} command that was followed. */
  public Launched serve() {
    assertThat(serve).as("a serve command").isNotEmpty();
    return Launched.start(
        folder,
        variables,
        Stream.concat(serve.stream(), Stream.of("--port", 0, "--kafka", TestBroker.address()))
            .toArray());
  }

  /** The section's blocks of text that are not files, such as a reply that the reader will get. */
  public List<String> texts(String heading) {
    return BLOCK
        .matcher(section(heading))
        .results()
        .filter(block -> block.group(1) == null && block.group(3).equals("text"))
        .map(block -> block.group(4))
        .toList();
  }

  public static void assertShows(String actual, String shown) {
    for (String line : shown.lines().filter(line -> !line.isBlank()).toList()) {
      String pattern =
          Stream.of(line.strip().split(" ?… ?", -1))
              .map(Pattern::quote)
              .collect(Collectors.joining(".*"));
      assertThat(actual).containsPattern("(?m)^ *" + pattern + "$");
    }
  }

  private String section(String heading) {
    // A line of a code block may look like a heading.
    String prose = BLOCK.matcher(page).replaceAll(block -> " ".repeat(block.group().length()));
    Matcher start = Pattern.compile("(?m)^(#+) " + Pattern.quote(heading)).matcher(prose);
    assertThat(start.find()).as("the heading " + heading).isTrue();
    Matcher next = Pattern.compile("(?m)^#{1," + start.group(1).length() + "} ").matcher(prose);
    return page.substring(start.end(), next.find(start.end()) ? next.start() : page.length());
  }

  private List<Integer> followText(String text) {
    List<Integer> exits = new ArrayList<>();
    for (MatchResult block : BLOCK.matcher(text).results().toList()) {
      if (block.group(1) != null) {
        TestFiles.write(folder.resolve(block.group(1)), block.group(4));
      } else if (block.group(3).equals("console")) {
        String printed = "";
        for (String line : block.group(4).lines().toList()) {
          if (line.startsWith("$ ")) {
            printed = run(line.substring(2), exits);
          } else {
            assertShows(printed, line);
          }
        }
      }
    }
    return exits;
  }

  private String run(String command, List<Integer> exits) {
    List<String> words =
        WORD.matcher(command)
            .results()
            .map(word -> word.group(1) == null ? word.group() : word.group(1))
            .toList();
    List<String> args = words.subList(1, words.size());
    return switch (words.get(0)) {
      case "cat" -> TestFiles.read(folder.resolve(args.get(0)));
      case "git" -> GitRepo.run(folder, args.toArray(String[]::new));
      case "evalsync" -> {
        if (args.get(0).equals("serve")) {
          serve = args;
          yield "";
        }
        Cli result = Cli.run(folder, variables, args.toArray());
        exits.add(result.exit());
        yield (result.out() + result.err()).replace(folder + "/", "");
      }
      default -> throw new AssertionError("A guide's test can't run: " + command);
    };
  }
}
