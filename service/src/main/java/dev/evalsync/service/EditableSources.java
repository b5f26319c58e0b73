package dev.evalsync.service;

import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.GitConfig;
import dev.evalsync.config.HostedConfig;
import dev.evalsync.dashboard.edit.Applied;
import dev.evalsync.dashboard.edit.EditableSource;
import dev.evalsync.dashboard.query.Place;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.FileFormats;
import dev.evalsync.ingest.folder.FolderEditor;
import dev.evalsync.ingest.hosted.HostedEditor;
import dev.evalsync.ingest.hosts.FileLinks;
import dev.evalsync.schemas.rows.RowEdit;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;

/** Says for each kind of source whether and how it takes a person's edit. */
final class EditableSources {
  private EditableSources() {}

  /** {@code reread} makes this process read the source at once, if it is the one that reads it. */
  static Optional<EditableSource> of(DatasetConfig dataset, Runnable reread) {
    return dataset
        .source()
        .map(
            source ->
                source.match(
                    files ->
                        new WatchedFiles(new FolderEditor(files.path(), dataset.fields()), reread),
                    Repository::new,
                    hosted -> new Hosted(hosted, dataset.reader(), reread)));
  }

  private static Optional<String> unwritableFormat(Optional<Place> place) {
    return place
        .map(Place::file)
        .filter(file -> !FileFormats.isEditable(file))
        .map(
            file ->
                "evalsync can't write to "
                    + file
                    + ". Edit the row there, or save the file as CSV.");
  }

  private record WatchedFiles(FolderEditor editor, Runnable reread) implements EditableSource {
    /** Edits of different rows can be in one file. */
    private static final Object WRITING = new Object();

    @Override
    public Applied applied() {
      return Applied.FILE;
    }

    @Override
    public Optional<String> obstacle(Optional<Place> place) {
      Path file = place.map(at -> Path.of(at.file())).orElse(editor.root());
      return Files.isWritable(file)
          ? unwritableFormat(place)
          : Optional.of(
              "The dashboard's process may not write to "
                  + file
                  + ". Edit the row there, or make the file writable.");
    }

    @Override
    public Place describe(Place place) {
      Path root = editor.root().toAbsolutePath().normalize();
      Path file = Path.of(place.file()).toAbsolutePath().normalize();
      return new Place(
          Objects.requireNonNullElse(root.getParent(), root).relativize(file).toString(),
          place.line(),
          null);
    }

    @Override
    public void write(String id, RowEdit edit) {
      synchronized (WRITING) {
        editor.write(id, edit);
      }
      reread.run();
    }
  }

  private record Repository(GitConfig git) implements EditableSource {
    @Override
    public Applied applied() {
      return Applied.PROPOSAL;
    }

    @Override
    public Optional<String> obstacle(Optional<Place> place) {
      String file = place.map(at -> at.file() + ", line " + at.line() + ", ").orElse("");
      return git.writeBack()
          ? unwritableFormat(place)
          : Optional.of(
              "Git holds this row. Edit it in %son the branch %s, or set git.write_back to propose edits from here."
                  .formatted(file.isEmpty() ? "the repository, " : file, git.settings().branch()));
    }

    @Override
    public Place describe(Place place) {
      return new Place(
          place.file(),
          place.line(),
          FileLinks.of(git.settings(), git.host(), place.file(), place.line()).orElse(null));
    }
  }

  private record Hosted(HostedConfig hosted, DatasetReader reader, Runnable reread)
      implements EditableSource {
    @Override
    public Applied applied() {
      return Applied.HOSTED;
    }

    @Override
    public Optional<String> obstacle(Optional<Place> place) {
      return hosted.writeBack()
          ? Optional.empty()
          : Optional.of(
              "The hosted dataset "
                  + hosted.location().dataset()
                  + " holds this row. Edit it there, or set write_back to edit it from here.");
    }

    @Override
    public void write(String id, RowEdit edit) {
      new HostedEditor(hosted.rows(reader)).write(id, edit);
      reread.run();
    }
  }
}
