package dev.evalsync.judge.runs;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.AtomicFiles;
import dev.evalsync.judge.graders.SqliteVerdictCache;
import dev.evalsync.judge.graders.VerdictCache;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.runs.RunReport;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The saved runs: a folder for each, with its plan and journal while it runs, and then its report.
 */
public final class RunStore {
  private static final String LATEST = "latest";
  private static final String LAST_GOOD = "last-good";
  private static final String PLAN = "plan.json";
  private static final String JOURNAL = "journal.jsonl";
  private static final String REPORT = "report.json";

  private final Path root;
  private final Path workingFolder;
  private final Consumer<String> warnings;

  /**
   * Relative paths, of {@code root} and of reports that the user names, start from {@code
   * workingFolder}.
   */
  public RunStore(Path workingFolder, Path root, Consumer<String> warnings) {
    this.root = workingFolder.resolve(root);
    this.workingFolder = workingFolder;
    this.warnings = warnings;
  }

  VerdictCache cache(String dataset) {
    return SqliteVerdictCache.of(root.resolve("runs").resolve("cache"), dataset, warnings);
  }

  public void deleteCache(String dataset) throws IOException {
    SqliteVerdictCache.delete(root.resolve("runs").resolve("cache"), dataset);
  }

  /** All files of a saved run. The plan comes last, since without it the run is not found. */
  public List<Path> files(String id) {
    return Stream.of(requireNonNullElse(folder(id).toFile().list(), new String[0]))
        .sorted(Comparator.comparing(PLAN::equals))
        .map(folder(id)::resolve)
        .toList();
  }

  public static boolean isReport(Path file) {
    return file.endsWith(REPORT);
  }

  public void delete(String id) throws IOException {
    for (Path file : files(id)) {
      Files.delete(file);
    }
    Files.delete(folder(id));
  }

  /**
   * The runs that began before {@code limit}, but for those that {@code latest} or {@code
   * last-good} can mean, and those that an unfinished run still needs.
   */
  public List<Listed> prunable(Instant limit) {
    List<Listed> all = list();
    Set<String> needed = new HashSet<>();
    Set<List<Object>> kinds = new HashSet<>();
    for (Listed run : all) {
      RunPlan plan = read(run.run()).orElseThrow();
      List<Object> kind =
          Arrays.asList(
              plan.dataset(),
              plan.target(),
              plan.tags(),
              plan.split(),
              plan.ids().isEmpty(),
              "pass".equals(run.verdict()));
      if (run.verdict() != null && kinds.add(kind)) {
        needed.add(run.run());
      } else if (run.verdict() == null && !run.startedAt().isBefore(limit)) {
        Stream.of(plan.baseline(), plan.answers())
            .filter(Objects::nonNull)
            .forEach(
                file -> needed.add(new File(file).getAbsoluteFile().getParentFile().getName()));
      }
    }
    return all.stream()
        .filter(run -> run.startedAt().isBefore(limit) && !needed.contains(run.run()))
        .toList();
  }

  /** Saves the plan, unless it is saved already. */
  public void save(RunPlan plan) {
    Path folder = folder(plan.id());
    try {
      Files.createDirectories(folder);
      // Answers can hold private data, and must not reach a commit by accident.
      Files.writeString(folder.resolveSibling(".gitignore"), "*\n");
      if (!Files.exists(folder.resolve(PLAN))) {
        AtomicFiles.write(folder.resolve(PLAN), RecordJson.bytes(plan));
      }
    } catch (IOException e) {
      throw unwritable(e);
    }
  }

  private InvalidInputException unwritable(IOException e) {
    return new InvalidInputException(
        "Runs can't be saved in " + root + " (" + e + "). Choose another folder with --data-dir.",
        e);
  }

  /** Locks a saved run against other processes until the channel is closed. */
  FileChannel claim(RunPlan plan) {
    Path folder = folder(plan.id());
    try {
      FileChannel held = FileChannel.open(folder.resolve(PLAN), StandardOpenOption.WRITE);
      if (held.tryLock() == null) {
        held.close();
        throw new InvalidInputException(
            "Run " + plan.id() + " is still going on in another process.");
      }
      return held;
    } catch (IOException e) {
      throw unwritable(e);
    }
  }

  Path journal(String id) {
    return folder(id).resolve(JOURNAL);
  }

  void finish(RunReport report) throws IOException {
    AtomicFiles.write(folder(report.run()).resolve(REPORT), out -> RecordJson.write(report, out));
    Files.deleteIfExists(journal(report.run()));
  }

  /** The report of a run that is finished. */
  public Optional<RunReport> report(String id) {
    Path file = folder(id).resolve(REPORT);
    return Files.exists(file) ? Optional.of(ReportFile.whole(file)) : Optional.empty();
  }

  /**
   * A saved run in a list of them.
   *
   * @param status {@code finished} or {@code unfinished}; the figures are absent until it is
   *     finished
   */
  public record Listed(
      String run,
      String dataset,
      @Nullable String name,
      Instant startedAt,
      String status,
      @Nullable String target,
      @Nullable String commit,
      @Nullable String judge,
      @Nullable Long rows,
      @Nullable Double passRate,
      @Nullable String verdict) {}

  /** The saved runs, newest first. One that is damaged is left out, with a warning. */
  public List<Listed> list() {
    List<Listed> all = new ArrayList<>();
    for (String id : ids().toList()) {
      try {
        read(id).map(this::listed).ifPresent(all::add);
      } catch (InvalidInputException e) {
        warnings.accept(String.valueOf(e.getMessage()));
      }
    }
    all.sort(Comparator.comparing(Listed::startedAt).reversed());
    return all;
  }

  private Listed listed(RunPlan plan) {
    JsonNode report = ReportFile.head(folder(plan.id()).resolve(REPORT));
    boolean finished = report.has("verdict");
    return new Listed(
        plan.id(),
        plan.dataset(),
        plan.name(),
        plan.startedAt(),
        finished ? "finished" : "unfinished",
        finished ? report.path("target").textValue() : plan.target(),
        report.path("commit").textValue(),
        report.path("judge").textValue(),
        finished ? report.path("rows").asLong() : null,
        finished ? report.path("pass_rate").asDouble() : null,
        report.path("verdict").textValue());
  }

  /** The plan, with those that were started together with it, in their order. */
  public List<RunPlan> withItsGroup(RunPlan plan) {
    return plan.group() == null
        ? List.of(plan)
        : ids()
            .flatMap(id -> read(id).stream())
            .filter(other -> Objects.equals(plan.group(), other.group()))
            .sorted(Comparator.comparing(RunPlan::startedAt))
            .toList();
  }

  /** The plan of a run; {@code latest} is the dataset's newest unfinished one. */
  public RunPlan plan(String name, String dataset) {
    if (name.equals(LATEST)) {
      String none = "No unfinished run of " + dataset + " is saved in " + root + ".";
      return newest(other -> other.dataset().equals(dataset) && !isFinished(other.id()))
          .orElseThrow(() -> new InvalidInputException(none));
    }
    RunPlan plan = read(name).orElseThrow(() -> unknown(name));
    if (!plan.dataset().equals(dataset)) {
      throw new InvalidInputException(
          "Run %s is of the dataset %s, not of %s.".formatted(plan.id(), plan.dataset(), dataset));
    }
    return plan;
  }

  /**
   * The file of a finished run's report.
   *
   * @param name an id, a file, {@code latest} for the newest run that is {@code eligible}, or
   *     {@code last-good} for the newest of those that passed its gate
   */
  public Path locate(String name, Predicate<RunPlan> eligible) {
    Path file = workingFolder.resolve(name);
    if (Files.exists(file) && !Files.isDirectory(file)) {
      return file;
    }
    Optional<RunPlan> found =
        isRelative(name) ? newest(other -> eligible.test(other) && mayBe(name, other)) : read(name);
    RunPlan plan = found.orElseThrow(() -> unknown(name));
    if (!isFinished(plan.id())) {
      throw new InvalidInputException(
          "Run " + name + " is not finished. Go on with run --resume " + name + ".");
    }
    return folder(plan.id()).resolve(REPORT);
  }

  /** Whether the name means another run as more are saved. */
  public static boolean isRelative(@Nullable String name) {
    return LATEST.equals(name) || LAST_GOOD.equals(name);
  }

  /** A run that selected no rows says nothing about the dataset, so neither name means it. */
  private boolean mayBe(String name, RunPlan plan) {
    JsonNode report = ReportFile.head(folder(plan.id()).resolve(REPORT));
    return isFinished(plan.id())
        && report.path("rows").asLong(1) > 0
        && (name.equals(LATEST) || report.path("verdict").asText().equals("pass"));
  }

  private InvalidInputException unknown(String name) {
    List<String> ids = ids().limit(5).toList();
    String hint =
        ids.isEmpty()
            ? "No run is saved in " + root
            : "The newest runs are " + String.join(", ", ids);
    return new InvalidInputException(
        "There is no file or saved run \"" + name + "\". " + hint + ".");
  }

  private Optional<RunPlan> newest(Predicate<RunPlan> test) {
    // Ids sort by time only to the second, so the plans of the newest few are compared.
    return ids()
        .flatMap(id -> read(id).stream())
        .filter(test)
        .limit(10)
        .max(Comparator.comparing(RunPlan::startedAt));
  }

  private Optional<RunPlan> read(String id) {
    if (!id.matches("\\w[\\w-]*") || !Files.exists(folder(id).resolve(PLAN))) {
      return Optional.empty();
    }
    try {
      return Optional.of(RunPlan.read(folder(id).resolve(PLAN)));
    } catch (IOException e) {
      throw new InvalidInputException(
          "The saved run in " + folder(id) + " is damaged. Delete that folder.", e);
    }
  }

  private Stream<String> ids() {
    String[] names = requireNonNullElse(root.resolve("runs").toFile().list(), new String[0]);
    return Stream.of(names)
        .filter(id -> Files.exists(folder(id).resolve(PLAN)))
        .sorted(Comparator.reverseOrder());
  }

  private boolean isFinished(String id) {
    return Files.exists(folder(id).resolve(REPORT));
  }

  private Path folder(String id) {
    return root.resolve("runs").resolve(id);
  }
}
