package dev.evalsync.testkit.git;

import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import org.apache.sshd.common.keyprovider.FileKeyPairProvider;
import org.apache.sshd.server.SshServer;
import org.apache.sshd.server.command.AbstractCommandSupport;
import org.apache.sshd.server.config.keys.AuthorizedKeysAuthenticator;

/**
 * Git's own server commands behind SSH. It writes {@code known_hosts}, and admits {@code
 * authorized_keys}.
 */
public final class SshGitServer implements AutoCloseable {
  private final SshServer server = SshServer.setUpDefaultServer();

  public SshGitServer(Path folder) throws Exception {
    Tools.run(folder, "ssh-keygen -q -t ed25519 -f host -N", "");
    server.setHost("127.0.0.1");
    server.setKeyPairProvider(new FileKeyPairProvider(folder.resolve("host")));
    server.setPublickeyAuthenticator(
        new AuthorizedKeysAuthenticator(folder.resolve("authorized_keys")));
    server.setCommandFactory((channel, command) -> new GitCommand(command));
    server.start();
    TestFiles.write(folder.resolve("known_hosts"), knownAs(folder.resolve("host.pub")));
  }

  /** A line of known_hosts that gives this server the key in a file. */
  public String knownAs(Path publicKey) {
    return "[127.0.0.1]:" + server.getPort() + " " + TestFiles.read(publicKey);
  }

  public String url() {
    return "ssh://git@127.0.0.1:" + server.getPort();
  }

  @Override
  public void close() throws IOException {
    server.stop(true);
  }

  private static final class GitCommand extends AbstractCommandSupport {
    GitCommand(String command) {
      super(command, null);
    }

    @Override
    public void run() {
      try {
        ProcessBuilder shell = new ProcessBuilder("git", "shell", "-c", getCommand());
        shell
            .environment()
            .put("GIT_PROTOCOL", getEnvironment().getEnv().getOrDefault("GIT_PROTOCOL", ""));
        Process git = shell.start();
        Thread feed = new Thread(() -> copy(getInputStream(), git.getOutputStream()));
        feed.setDaemon(true);
        feed.start();
        copy(git.getInputStream(), getOutputStream());
        onExit(git.waitFor());
      } catch (IOException | InterruptedException e) {
        onExit(1, e.toString());
      }
    }

    private void copy(InputStream from, OutputStream to) {
      try (to) {
        byte[] buffer = new byte[8192];
        for (int n = from.read(buffer); n >= 0; n = from.read(buffer)) {
          to.write(buffer, 0, n);
          to.flush();
        }
      } catch (IOException e) {
        log.debug("The other side has hung up", e);
      }
    }
  }
}
