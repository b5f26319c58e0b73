package dev.evalsync.ingest.folder;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.formats.DatasetEditor;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import org.eclipse.jgit.diff.DiffFormatter;
import org.eclipse.jgit.diff.HistogramDiff;
import org.eclipse.jgit.diff.RawText;
import org.eclipse.jgit.diff.RawTextComparator;

/** Shows an edit as git would, in UTF-8 whatever the file's encoding. */
public final class UnifiedDiff {
  private UnifiedDiff() {}

  /** {@code name} is the file's name in the diff's header. */
  public static String of(String name, DatasetEditor.Edit edit) {
    RawText before = lines(edit.before(), edit.charset());
    RawText after = lines(edit.after(), edit.charset());
    ByteArrayOutputStream hunks = new ByteArrayOutputStream();
    try (DiffFormatter formatter = new DiffFormatter(hunks)) {
      formatter.format(
          new HistogramDiff().diff(RawTextComparator.DEFAULT, before, after), before, after);
      formatter.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    // The patch program ends a name at a space, unless a tab follows the name.
    String path = name.replaceFirst("^/", "") + (name.contains(" ") ? "\t" : "");
    return "--- a/" + path + "\n+++ b/" + path + "\n" + hunks.toString(UTF_8);
  }

  private static RawText lines(byte[] bytes, Charset charset) {
    return new RawText(new String(bytes, charset).getBytes(UTF_8));
  }
}
