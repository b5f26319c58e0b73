package dev.evalsync.service.doctor;

import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.DatasetLoader;
import dev.evalsync.config.GitConfig;
import dev.evalsync.config.HostedConfig;
import dev.evalsync.config.SourceConfig;
import dev.evalsync.config.TargetConfig;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.io.TempFolder;
import dev.evalsync.ingest.git.CommitReader;
import dev.evalsync.ingest.git.GitMirror;
import dev.evalsync.ingest.hosted.HostedLocation;
import dev.evalsync.ingest.hosts.GitHost;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.TestedVersion;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** Reads each source, and looks at the rights that its settings need. */
final class SourceProbes {
  private final Map<String, Example> firstRows = new ConcurrentHashMap<>();

  /** A row of the dataset, once its source has been read. */
  Optional<Example> firstRow(DatasetConfig dataset) {
    return Optional.ofNullable(firstRows.get(dataset.name()));
  }

  List<Probe> of(DatasetConfig dataset) {
    List<Probe> probes = new ArrayList<>();
    String name = dataset.name();
    dataset
        .source()
        .ifPresent(source -> probes.add(new Probe("source:" + name, () -> read(dataset, source))));
    if (dataset.source().orElse(null) instanceof GitConfig git) {
      if (git.writeBack()) {
        probes.add(new Probe("push:" + name, () -> push(git)));
      }
      git.host()
          .ifPresent(
              host -> probes.add(new Probe("host:" + name, () -> GitHost.of(host).checkRights())));
    }
    for (HostedLocation destination : dataset.publish()) {
      probes.add(
          new Probe(
              "publish:" + name,
              () ->
                  destination.address()
                      + (destination.open().exists() ? " can be read." : " will be created.")
                      + " Writing was not tried."));
    }
    return probes;
  }

  private String read(DatasetConfig dataset, SourceConfig source) {
    AtomicLong rows = new AtomicLong();
    DatasetLoader.Scanned scanned =
        new DatasetLoader(dataset, notice -> {})
            .forEachRow(
                row -> {
                  rows.incrementAndGet();
                  if (row.example().unaskable().isEmpty()) {
                    firstRows.putIfAbsent(dataset.name(), row.example());
                  }
                });
    source.secrets().forEach(Secret::reveal);
    int findings = scanned.remarks().findings().size();
    return "Read "
        + Texts.count(rows.get(), "row")
        + " from "
        + source.address()
        + "."
        + (findings == 0
            ? ""
            : " 'evalsync check' has " + Texts.count(findings, "finding") + " on them.")
        + (source instanceof HostedConfig hosted && hosted.writeBack()
            ? " Writing was not tried."
            : "");
  }

  private static String push(GitConfig git) throws IOException {
    try (TempFolder scratch = TempFolder.create("evalsync-doctor");
        GitMirror mirror = new GitMirror(git.settings(), scratch.path().resolve("mirror"))) {
      mirror.checkPushAccess();
      return git.settings().shownUrl()
          + " lets these credentials begin a push. Nothing was pushed.";
    }
  }

  /**
   * The service reads a git dataset's prompts from the repository, so they need not be on disk.
   * Where they are, those are tried, as they may not have been pushed yet.
   */
  static Optional<TestedVersion> promptsAtTip(DatasetConfig dataset, TargetConfig target) {
    if (target.versioning().isOnDisk()
        || !(dataset.source().orElse(null) instanceof GitConfig git)) {
      return Optional.empty();
    }
    CommitReader reader =
        new CommitReader(
            git.settings(), target.versioning().inGit(), new DatasetReader(Fields.NONE));
    try (TempFolder scratch = TempFolder.create("evalsync-doctor");
        GitMirror mirror = new GitMirror(git.settings(), scratch.path().resolve("mirror"))) {
      return Optional.of(reader.describeTip(mirror).version());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
