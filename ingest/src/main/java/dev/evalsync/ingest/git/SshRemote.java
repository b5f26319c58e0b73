package dev.evalsync.ingest.git;

import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.eclipse.jgit.transport.SshTransport;
import org.eclipse.jgit.transport.URIish;
import org.eclipse.jgit.transport.sshd.KeyPasswordProvider;
import org.eclipse.jgit.transport.sshd.SshdSessionFactoryBuilder;
import org.jspecify.annotations.Nullable;

/** Sessions with one key and one list of known hosts: no agent, and nothing from ~/.ssh. */
final class SshRemote {
  private SshRemote() {}

  static void configure(SshTransport transport, GitAccess.Ssh access, Path ownFolder) {
    requireReadable(access.key(), "ssh_key_file");
    requireReadable(access.knownHosts(), "known_hosts_file");
    transport.setSshSessionFactory(
        new SshdSessionFactoryBuilder()
            .setHomeDirectory(ownFolder.toFile())
            .setSshDirectory(ownFolder.toFile())
            .setConfigStoreFactory((home, config, user) -> null)
            .setConnectorFactory(null)
            .setPreferredAuthentications("publickey")
            .setDefaultIdentities(folder -> List.of(access.key()))
            .setDefaultKnownHostsFiles(folder -> List.of(access.knownHosts()))
            .setKeyPasswordProvider(nobody -> new Passphrase(access.secret()))
            .build(null));
  }

  private static void requireReadable(Path file, String key) {
    if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
      throw new InvalidInputException(file + " can't be read. Check git." + key + ".");
    }
  }

  private record Passphrase(Optional<Secret> secret) implements KeyPasswordProvider {

    @Override
    public char[] getPassphrase(URIish key, int attempt) throws IOException {
      return secret
          .orElseThrow(() -> new IOException("the key is encrypted"))
          .reveal()
          .toCharArray();
    }

    @Override
    public void setAttempts(int attempts) {}

    @Override
    public boolean keyLoaded(URIish key, int attempt, @Nullable Exception error) {
      return false;
    }
  }
}
