package dev.evalsync.config;

import dev.evalsync.formats.config.Section;
import dev.evalsync.http.Network;
import dev.evalsync.http.ServerAddress;
import dev.evalsync.ingest.git.TargetInGit;
import dev.evalsync.judge.models.ExtraHeaders;
import dev.evalsync.judge.targets.PromptText;
import dev.evalsync.judge.targets.RevisionProbe;
import dev.evalsync.schemas.InvalidInputException;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * What ties a target to the commit under test.
 *
 * @param promptFiles each path as it is written, with where that is on disk
 * @param probe opens the {@code revision_url}
 */
public record TargetVersioning(
    Map<String, Path> promptFiles, Optional<Supplier<RevisionProbe>> probe) {
  public static final TargetVersioning NONE = new TargetVersioning(Map.of(), Optional.empty());
  static final List<String> KEYS = List.of("revision_url", "revision_timeout");

  static TargetVersioning read(Section target) {
    Map<String, Path> files = new LinkedHashMap<>();
    for (String key : List.of("system", "prompt")) {
      String fileKey = key + "_file";
      if (target.has(key) && target.has(fileKey)) {
        throw target.error(fileKey, "can't stand beside " + key + ". Keep one of them.");
      }
      target.text(fileKey).ifPresent(path -> files.put(path, target.beside(path)));
    }
    if (target.has("revision_timeout") && !target.has("revision_url")) {
      throw target.error("revision_timeout", "needs revision_url.");
    }
    Duration timeout = target.duration("revision_timeout").orElse(Duration.ofMinutes(30));
    return new TargetVersioning(
        files,
        target
            .url("revision_url")
            .map(
                url ->
                    () ->
                        new RevisionProbe(
                            Network.of(target.variables().secrets()),
                            address(target, url),
                            timeout)));
  }

  /** The target's headers hold its secrets, and so go only to the target's own server. */
  private static ServerAddress address(Section target, URI url) {
    boolean sameServer =
        target
            .url("url")
            .or(() -> target.url("base_url"))
            .filter(
                own ->
                    own.getScheme().equals(url.getScheme())
                        && own.getRawAuthority().equals(url.getRawAuthority()))
            .isPresent();
    return (sameServer ? ModelConfig.headers(target) : ExtraHeaders.NONE)
        .addTo(ServerAddress.of(url));
  }

  /** The text of {@code key}, or of the file that {@code key_file} names. */
  static Optional<PromptText> text(Section target, String key) {
    return target
        .text(key)
        .map(PromptText::of)
        .or(
            () ->
                target
                    .text(key + "_file")
                    .map(path -> PromptText.ofFile(path, onDisk(target.beside(path)))));
  }

  /** What the files on disk say now, for the target's identity. */
  List<String> textsOnDisk() {
    return promptFiles.values().stream().map(file -> onDisk(file).orElse("")).toList();
  }

  public boolean isOnDisk() {
    return promptFiles.values().stream().allMatch(file -> onDisk(file).isPresent());
  }

  /** Call this unless the files come from a repository. */
  public void requireOnDisk() {
    for (Path file : promptFiles.values()) {
      if (onDisk(file).isEmpty()) {
        throw new InvalidInputException(
            "The target's "
                + file
                + " is missing, or is not text in UTF-8. Check system_file and prompt_file, which"
                + " are relative to the configuration.");
      }
    }
  }

  private static Optional<String> onDisk(Path file) {
    try {
      return Optional.of(Files.readString(file).replaceFirst("^\\uFEFF", ""));
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  public TargetInGit inGit() {
    return new TargetInGit(List.copyOf(promptFiles.keySet()), probe.isPresent());
  }
}
