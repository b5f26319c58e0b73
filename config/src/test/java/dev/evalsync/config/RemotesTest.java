package dev.evalsync.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.config.Section;
import dev.evalsync.http.Network;
import dev.evalsync.ingest.git.GitAccess;
import dev.evalsync.ingest.git.GitSettings;
import dev.evalsync.ingest.git.GitSource;
import dev.evalsync.ingest.git.writeback.Pending;
import dev.evalsync.ingest.git.writeback.ProposalBranch;
import dev.evalsync.ingest.source.RowSource;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.sync.SyncRule;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.testkit.git.HttpsGitServer;
import dev.evalsync.testkit.git.SshGitServer;
import dev.evalsync.testkit.git.Tools;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.eclipse.jgit.util.FS;
import org.eclipse.jgit.util.SystemReader;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real servers, reached with the credentials that a configuration names. */
class RemotesTest {
  private static final String TRUSTING = "token_env: TOKEN, ca_file: ca.pem";
  private static final Map<String, String> VARIABLES =
      Map.of("TOKEN", HttpsGitServer.TOKEN, "PHRASE", "open sesame", "WRONG", "wrong-secret");

  @TempDir static Path folder;
  private static GitRepo repo;
  private static HttpsGitServer https;
  private static SshGitServer ssh;

  @BeforeAll
  static void start() throws Exception {
    repo = new GitRepo(folder);
    repo.write("a.csv", "id,input,notes\na,Where?,Ontario\n").push();
    Tools.run(folder, "ssh-keygen -q -t ed25519 -f ed25519 -N", "");
    Tools.run(folder, "ssh-keygen -q -t ed25519 -f stranger -N", "");
    Tools.run(folder, "ssh-keygen -q -t rsa -b 2048 -a 1 -f locked -N", "open sesame");
    TestFiles.write(
        folder.resolve("authorized_keys"),
        TestFiles.read(folder.resolve("ed25519.pub"))
            + TestFiles.read(folder.resolve("locked.pub")));
    https = new HttpsGitServer(folder);
    ssh = new SshGitServer(folder);
    TestFiles.write(folder.resolve("no_hosts"), "");
    TestFiles.write(folder.resolve("changed_hosts"), ssh.knownAs(folder.resolve("stranger.pub")));
  }

  @AfterAll
  static void stop() throws IOException {
    https.close();
    ssh.close();
  }

  private static String url(String scheme) {
    return scheme.equals("ssh") ? ssh.url() + repo.remote() : https.url() + "/remote.git";
  }

  private static DatasetConfig dataset(String url, String keys) {
    Path file =
        TestFiles.write(
            folder.resolve("evalsync.yml"),
            "datasets: [{name: d, git: {url: \"" + url + "\", " + keys + "}}]");
    return Config.read(Section.read(file, name -> new Secret(name, VARIABLES.get(name))))
        .dataset("d");
  }

  private static String syncedRows(String url, String keys) {
    return new DatasetLoader(dataset(url, keys), notice -> {})
        .readSynced(SyncRule.DEFAULT).stream()
            .map(row -> Json.write(row.toJson()))
            .collect(Collectors.joining("\n"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "https | " + TRUSTING,
        "ssh | ssh_key_file: ed25519, known_hosts_file: known_hosts",
        "ssh | ssh_key_file: locked, ssh_passphrase_env: PHRASE, known_hosts_file: known_hosts"
      })
  void rowsAreFetchedAndTheBranchIsPushed(String scheme, String keys, @TempDir Path mirror)
      throws IOException {
    assertThat(syncedRows(url(scheme), keys)).contains("\"expected_behavior\":\"Ontario\"");

    GitSettings settings =
        ((GitConfig) dataset(url(scheme), keys).source().orElseThrow()).settings();
    try (ProposalBranch branch =
        new ProposalBranch(
            "d", settings, Fields.NONE, (row, earlier) -> row, mirror, Clock.systemUTC())) {
      String commit =
          branch
              .update(() -> new Pending(List.of(Example.of("s", "q")), List.of()))
              .orElseThrow()
              .request()
              .orElseThrow()
              .commit();
      assertThat(repo.git("ls-remote", "origin", "evalsync/d")).startsWith(commit);
      branch.update(() -> new Pending(List.of(), List.of()));
      assertThat(repo.git("ls-remote", "origin", "evalsync/d")).isEmpty();
    }
    assertThat(TestFiles.read(mirror.resolve("config")))
        .doesNotContain(HttpsGitServer.TOKEN, "127.0.0.1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          https | token_env: TOKEN                                         | remote | set git.ca_file
          https | ca_file: ca.pem                                          | remote | Name a token with git.token_env
          https | ca_file: ca.pem, token_env: WRONG                        | remote | Check the token
          https | ca_file: ca.pem, token_env: UNSET                        | input  | UNSET is not set
          https | ca_file: no_hosts                                        | input  | must name a PEM file
          ssh   | ssh_key_file: ed25519, known_hosts_file: no_hosts        | remote | git.known_hosts_file
          ssh   | ssh_key_file: ed25519, known_hosts_file: changed_hosts   | remote | git.known_hosts_file
          ssh   | ssh_key_file: stranger, known_hosts_file: known_hosts    | remote | Check git.ssh_key_file
          ssh   | ssh_key_file: absent, known_hosts_file: known_hosts      | input  | Check git.ssh_key_file
          ssh   | ssh_key_file: locked, known_hosts_file: known_hosts      | remote | git.ssh_passphrase_env
          ssh   | ssh_key_file: locked, known_hosts_file: known_hosts, ssh_passphrase_env: WRONG | remote | git.ssh_passphrase_env
          """)
  void refusalNamesTheWayOutAndNoSecret(String scheme, String keys, String failure, String advice) {
    assertThatThrownBy(() -> syncedRows(url(scheme), keys))
        .isInstanceOf(
            failure.equals("input") ? InvalidInputException.class : CannotFinishException.class)
        .message()
        .contains(advice)
        .doesNotContain(VARIABLES.values());
    assertThat(folder.resolve("no_hosts")).isEmptyFile();
  }

  @Test
  void tokenFollowsARedirectOnlyOnTheSameServer() {
    https.redirect("/renamed.git", url("https"));
    assertThat(syncedRows(https.url() + "/renamed.git", TRUSTING)).contains("Ontario");
    https.redirect("/moved.git", https.url().replace("127.0.0.1", "localhost") + "/remote.git");
    assertThatThrownBy(() -> syncedRows(https.url() + "/moved.git", TRUSTING))
        .hasMessageContaining("the token is not sent");
  }

  @Test
  void usersOwnGitConfigurationIsNotRead(@TempDir Path home) {
    TestFiles.write(home.resolve(".gitconfig"), "[http]\n\tsslVerify = false\n");
    FS.DETECTED.setUserHome(home.toFile());
    SystemReader.setInstance(null);
    try {
      assertThatThrownBy(() -> syncedRows(url("https"), "token_env: TOKEN"))
          .hasMessageContaining("set git.ca_file");
    } finally {
      FS.DETECTED.setUserHome(new File(System.getProperty("user.home")));
    }
  }

  @Test
  void shallowRemoteIsReadAndItsGapIsMentioned(@TempDir Path other) {
    GitRepo deep = new GitRepo(other);
    deep.write("a.csv", "id,input,notes,expected_behavior\na,q,Ontario,Ontario\n").push();
    deep.edit("a.csv", rows -> rows.replace("q,Ontario", "q,Quebec")).push();
    Path shallow = folder.resolve("shallow.git");
    deep.git(
        "clone",
        "-q",
        "--bare",
        "--depth",
        "1",
        deep.remote().toUri().toString(),
        shallow.toString());
    GitAccess web =
        new GitAccess.Http(
            Optional.of(new Secret("T", HttpsGitServer.TOKEN)),
            Network.DIRECT.trustingOnly(folder.resolve("ca.pem"), "git.ca_file"));
    GitAccess key =
        new GitAccess.Ssh(
            folder.resolve("ed25519"), Optional.empty(), folder.resolve("known_hosts"));
    Map.of(
            shallow.toString(),
            new GitAccess.Http(Optional.empty(), Network.DIRECT),
            https.url() + "/shallow.git",
            web,
            ssh.url() + shallow,
            key)
        .forEach(
            (url, access) -> {
              GitSettings settings = new GitSettings(url, "main", "a.csv", access, List.of());
              try (RowSource source =
                  new GitSource(
                      settings,
                      other.resolve("m" + url.hashCode()),
                      new DatasetReader(Fields.NONE))) {
                for (int push = 0; push < 2; push++) {
                  assertThat(source.read(Optional.empty()).orElseThrow().dataset().warnings())
                      .as(url)
                      .singleElement()
                      .asString()
                      .contains("may only be stale", "shallow");
                  deep.git("commit", "-q", "--allow-empty", "-m", "More");
                  deep.git("push", "-q", shallow.toString(), "main");
                }
              }
            });
  }
}
