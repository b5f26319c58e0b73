package dev.evalsync.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.UnaryOperator;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** A real bare repository and a clone of it, worked on with the {@code git} command. */
public final class GitRepo {
  private final Path remote;
  private final Path clone;

  public GitRepo(Path folder) {
    this.remote = folder.resolve("remote.git");
    this.clone = folder.resolve("clone");
    run(folder, "init", "-q", "--bare", "-b", "main", remote.toString());
    run(folder, "init", "-q", "-b", "main", clone.toString());
    git("remote", "add", "origin", remote.toString());
  }

  public Path remote() {
    return remote;
  }

  public Path file(String name) {
    return clone.resolve(name);
  }

  public GitRepo write(String name, String text) {
    TestFiles.write(file(name), text);
    return this;
  }

  public GitRepo edit(String name, UnaryOperator<String> change) {
    return write(name, change.apply(TestFiles.read(file(name))));
  }

  /** Commits everything and pushes it; returns the commit. */
  public String push() {
    return pushTo("main");
  }

  public String pushTo(String branch) {
    git("add", "-A");
    git("commit", "-q", "--allow-empty", "-m", "Change the rows");
    git("push", "-q", "--force", "origin", "HEAD:refs/heads/" + branch);
    return git("rev-parse", "HEAD");
  }

  public String git(String... args) {
    return run(clone, args);
  }

  /** Runs git in any folder, and expects it to succeed. */
  public static String run(Path folder, String... args) {
    List<String> command =
        new ArrayList<>(
            List.of(
                "git",
                "-c",
                "user.name=Ada",
                "-c",
                "user.email=ada@example.com",
                "-c",
                "commit.gpgsign=false"));
    command.addAll(List.of(args));
    try {
      Process git =
          new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
      String output = new String(git.getInputStream().readAllBytes(), UTF_8).strip();
      assertThat(git.waitFor()).as(output).isZero();
      return output;
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  /** The hex HMAC that git hosts sign a hook with. */
  public static String hmac(String secret, String body) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(secret.getBytes(UTF_8), "HmacSHA256"));
      return HexFormat.of().formatHex(mac.doFinal(body.getBytes(UTF_8)));
    } catch (GeneralSecurityException e) {
      throw new AssertionError(e);
    }
  }
}
