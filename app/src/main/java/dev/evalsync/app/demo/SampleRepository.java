package dev.evalsync.app.demo;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.eclipse.jgit.api.Git;
import org.eclipse.jgit.api.errors.GitAPIException;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.PersonIdent;
import org.eclipse.jgit.lib.RefUpdate;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.lib.StoredConfig;
import org.eclipse.jgit.revwalk.RevCommit;

/** The bundled sample in a scratch git repository: a bare remote, and a clone to push from. */
final class SampleRepository implements AutoCloseable {

  private static final PersonIdent AUTHOR = new PersonIdent("evalsync demo", "demo@example.com");

  private final Path remote;
  private final Path clone;
  private final Git git;

  SampleRepository(Path folder) throws IOException, GitAPIException {
    this.remote = folder.resolve("evals.git");
    this.clone = folder.resolve("evals");
    Git.init().setBare(true).setInitialBranch("main").setDirectory(remote.toFile()).call().close();
    this.git = Git.init().setInitialBranch("main").setDirectory(clone.toFile()).call();
    StoredConfig config = git.getRepository().getConfig();
    config.setString("remote", "origin", "url", remote.toString());
    config.setString("branch", "main", "remote", "origin");
    config.setString("branch", "main", "merge", "refs/heads/main");
    // The user's own push must work where git knows no name yet, and must not ask for a key.
    config.setString("user", null, "name", AUTHOR.getName());
    config.setString("user", null, "email", AUTHOR.getEmailAddress());
    config.setBoolean("commit", null, "gpgsign", false);
    config.save();
    Sample.copy(Sample.ROWS, clone);
    push("Add the research dataset");
  }

  Path rows() {
    return clone.resolve(Sample.ROWS);
  }

  /** Changes one note, and nothing else, as a teammate would. Returns the commit. */
  String pushNote(String id, String note) throws IOException, GitAPIException {
    StringBuilder edited = new StringBuilder();
    for (String line : Files.readAllLines(rows())) {
      JsonNode row = Json.parse(line);
      if (row.path("id").asText().equals(id)) {
        row.withObjectProperty("outputs").put(Example.NOTES, note);
      }
      edited.append(Json.write(row)).append('\n');
    }
    Files.writeString(rows(), edited);
    return push("Correct the note of " + id);
  }

  /**
   * Fast-forwards the remote's main to write-back's branch, if that has an edit from the dashboard.
   */
  boolean mergeEditsProposedBefore(Instant limit) throws IOException {
    try (Git bare = Git.open(remote.toFile())) {
      Repository repository = bare.getRepository();
      ObjectId branch = repository.resolve("refs/heads/evalsync/research");
      RevCommit tip = branch == null ? null : repository.parseCommit(branch);
      if (tip == null
          || tip.getFooterLines("Evalsync-Edit").isEmpty()
          || tip.getCommitTime() > limit.getEpochSecond()) {
        return false;
      }
      RefUpdate main = repository.updateRef("refs/heads/main");
      main.setNewObjectId(tip);
      return main.update() == RefUpdate.Result.FAST_FORWARD;
    }
  }

  private String push(String message) throws GitAPIException {
    git.add().addFilepattern(Sample.ROWS).call();
    String commit = git.commit().setMessage(message).setSign(false).setNoVerify(true).call().name();
    git.push().setRemote("origin").add("main").call();
    return commit;
  }

  @Override
  public void close() {
    git.close();
  }
}
