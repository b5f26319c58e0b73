package dev.evalsync.app.git;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.testkit.git.SshGitServer;
import dev.evalsync.testkit.git.Tools;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Ed25519 needs a provider that Java 17 lacks, so the packaged program is tried too. */
class PackagedSshIT {
  @Test
  void commandReadsADatasetOverSshAndPrintsOnlyItsRows(@TempDir Path folder) throws Exception {
    GitRepo repo = new GitRepo(folder);
    repo.write("a.csv", "id,input,notes\na,Where?,Ontario\n").push();
    Tools.run(folder, "ssh-keygen -q -t ed25519 -a 1 -f key -N", "open sesame");
    Files.copy(folder.resolve("key.pub"), folder.resolve("authorized_keys"));
    try (SshGitServer server = new SshGitServer(folder)) {
      TestFiles.write(
          folder.resolve("evalsync.yml"),
          """
          datasets:
            - name: d
              git: {url: "%s", ssh_key_file: key, ssh_passphrase_env: PHRASE, known_hosts_file: known_hosts}
          """
              .formatted(server.url() + repo.remote()));
      try (Launched export =
          Launched.start(folder, Map.of("PHRASE", "open sesame"), "export", "d")) {
        assertThat(export.awaitExit()).as(export.err()).isZero();
        assertThat(Api.json(export.out()).at("/metadata/expected_behavior").asText())
            .isEqualTo("Ontario");
        assertThat(export.err()).isEmpty();
      }
    }
  }
}
