package dev.evalsync.ingest.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Location;
import dev.evalsync.ingest.source.HeapAllowance;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.events.PushedCommit;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.RowChanges;
import dev.evalsync.schemas.runs.TestedVersion;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.eclipse.jgit.diff.DiffEntry;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectLoader;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.revwalk.RevCommit;
import org.eclipse.jgit.treewalk.TreeWalk;

/** Reads a commit's rows, and what it changes of the target. Nothing in it is ever run. */
public final class CommitReader {
  // Every task carries the prompts.
  private static final int MAX_PROMPT_BYTES = 256 << 10;
  private static final int SAME_TARGET_COMMITS = 100;

  private final GitSettings settings;
  private final TargetInGit target;
  private final DatasetReader reader;
  private final NoteHistory history;
  private final RerunPaths rerunPaths;

  /** {@code rerun} says whether the target differs from that of the earlier commit. */
  public record Described(PushedCommit commit, boolean rerun) {}

  public CommitReader(GitSettings settings, TargetInGit target, DatasetReader reader) {
    this.settings = settings;
    this.target = target;
    this.reader = reader;
    this.history = new NoteHistory(reader);
    this.rerunPaths = new RerunPaths(settings.rerunOn());
  }

  /** {@code branch} is for the message if there are no rows to read. */
  public Dataset rows(Repository repository, RevCommit commit, String branch) throws IOException {
    List<TreeFiles.Entry> files = TreeFiles.list(repository, commit.getTree(), settings.path());
    if (files.isEmpty()) {
      throw new InvalidInputException(
          "Commit %s of %s has no dataset file at \"%s\". Check git.path."
              .formatted(commit.abbreviate(7).name(), branch, settings.path()));
    }
    Dataset dataset =
        HeapAllowance.OF_THIS_PROCESS.read(
            reader, files.stream().map(file -> file.open(repository)).toList());
    history.learn(files, dataset.examples());
    return dataset;
  }

  public EarlierNotes earlierNotes(Repository repository, RevCommit commit, List<Example> rows)
      throws IOException {
    return history.find(repository, commit, settings.path(), rows);
  }

  /**
   * Compares trees, so it also sees what a force push took away.
   *
   * @param earlier the commit to compare with. If it is gone, the target is taken to differ
   */
  public Described describe(Repository repository, Optional<String> earlier, RevCommit commit)
      throws IOException {
    List<TestedVersion.PromptFile> prompts = new ArrayList<>();
    for (String path : target.promptFiles()) {
      prompts.add(new TestedVersion.PromptFile(path, prompt(repository, commit, path)));
    }
    return describe(repository, earlier, commit, new TestedVersion(commit.name(), prompts, null));
  }

  /**
   * A prompt that the branch has left alone since {@code base} is taken from {@code watched}, as a
   * merge would take it. The results that a preview is laid over are of that prompt too.
   */
  public Described describeBranch(
      Repository repository, String branch, RevCommit commit, ObjectId base, ObjectId watched)
      throws IOException {
    Set<String> own = new HashSet<>();
    if (!target.promptFiles().isEmpty()) {
      diff(repository, base, commit)
          .forEach(change -> Collections.addAll(own, change.getOldPath(), change.getNewPath()));
    }
    List<TestedVersion.PromptFile> prompts = new ArrayList<>();
    for (String path : target.promptFiles()) {
      RevCommit from = own.contains(inRepository(path)) ? commit : repository.parseCommit(watched);
      prompts.add(new TestedVersion.PromptFile(path, prompt(repository, from, path)));
    }
    return describe(
        repository,
        Optional.of(base.name()),
        commit,
        new TestedVersion(commit.name(), prompts, branch));
  }

  /** Fetches the watched branch, and reads what its tip says of the target. */
  public PushedCommit describeTip(GitMirror mirror) throws IOException {
    ObjectId tip = mirror.fetch();
    return describe(mirror.repository(), Optional.empty(), mirror.repository().parseCommit(tip))
        .commit();
  }

  /** Whether the two commits differ in a prompt or a {@code rerun_on} file. */
  public boolean targetDiffers(Repository repository, ObjectId one, ObjectId other)
      throws IOException {
    return diff(repository, one, other).stream()
        .anyMatch(change -> isPrompt(change) || rerunPaths.matches(change));
  }

  private static List<DiffEntry> diff(Repository repository, ObjectId one, ObjectId other)
      throws IOException {
    return TreeFiles.diff(
        repository,
        repository.parseCommit(one).getTree(),
        repository.parseCommit(other).getTree(),
        "");
  }

  private Described describe(
      Repository repository, Optional<String> earlier, RevCommit commit, TestedVersion version)
      throws IOException {
    List<TestedVersion.PromptFile> prompts = version.prompts();
    boolean mayDiffer = !prompts.isEmpty() || !settings.rerunOn().isEmpty();
    boolean rerun = mayDiffer && earlier.isPresent();
    boolean beyondPrompts = false;
    Optional<ObjectId> before = earlier.filter(ObjectId::isId).map(ObjectId::fromString);
    if (mayDiffer && before.isPresent() && repository.getObjectDatabase().has(before.get())) {
      List<DiffEntry> changes = diff(repository, before.get(), commit);
      beyondPrompts =
          changes.stream().filter(change -> !isPrompt(change)).anyMatch(rerunPaths::matches);
      rerun = beyondPrompts || changes.stream().anyMatch(this::isPrompt);
    }
    boolean untied =
        !target.reportsCommit()
            && !settings.rerunOn().isEmpty()
            && (prompts.isEmpty() || beyondPrompts);
    return new Described(
        new PushedCommit(version, sameTarget(repository, commit), untied, RowChanges.NONE), rerun);
  }

  private boolean isPrompt(DiffEntry change) {
    return target.promptFiles().stream()
        .map(CommitReader::inRepository)
        .anyMatch(change.getNewPath()::equals);
  }

  private static String inRepository(String path) {
    return Path.of(path).normalize().toString().replace('\\', '/').replaceFirst("^/+", "");
  }

  private static String prompt(Repository repository, RevCommit commit, String path)
      throws IOException {
    String name = inRepository(path);
    Location at = new Location(path, 0);
    try (TreeWalk file =
        name.isEmpty() ? null : TreeWalk.forPath(repository, name, commit.getTree())) {
      if (file == null || (file.getRawMode(0) & FileMode.TYPE_MASK) != FileMode.TYPE_FILE) {
        throw new InvalidDatasetException(
            at,
            "The commit has no such file for the target. Check system_file and prompt_file, which"
                + " start from the repository's root.");
      }
      ObjectLoader content = repository.open(file.getObjectId(0));
      if (content.getSize() > MAX_PROMPT_BYTES) {
        throw new InvalidDatasetException(
            at, "A prompt file may have up to " + (MAX_PROMPT_BYTES >> 10) + " KB.");
      }
      String text = UTF_8.newDecoder().decode(ByteBuffer.wrap(content.getBytes())).toString();
      if (text.startsWith("version https://git-lfs")) {
        throw new InvalidDatasetException(
            at, "This is an LFS pointer, which is not followed. Commit the file itself.");
      }
      return text.replaceFirst("^\\uFEFF", "");
    } catch (CharacterCodingException e) {
      throw new InvalidDatasetException(at, "This is not text in UTF-8. Save it as that.");
    }
  }

  /**
   * A team that deploys only when the agent changes never reports a commit that only edits rows.
   */
  private List<String> sameTarget(Repository repository, RevCommit tip) throws IOException {
    List<String> same = new ArrayList<>(List.of(tip.name()));
    RevCommit commit = tip;
    while (target.reportsCommit()
        && !settings.rerunOn().isEmpty()
        && commit.getParentCount() > 0
        && same.size() < SAME_TARGET_COMMITS) {
      RevCommit parent = repository.parseCommit(commit.getParent(0).copy());
      if (TreeFiles.diff(repository, parent.getTree(), commit.getTree(), "").stream()
          .anyMatch(change -> !isPrompt(change) && rerunPaths.matches(change))) {
        break;
      }
      same.add(parent.name());
      commit = parent;
    }
    return same;
  }
}
