package dev.evalsync.formats;

import dev.evalsync.formats.csv.CsvFormat;
import dev.evalsync.formats.json.JsonFormat;
import dev.evalsync.formats.markdown.MarkdownFormat;
import dev.evalsync.formats.rows.FileFormat;
import dev.evalsync.formats.rows.TextFormat;
import dev.evalsync.formats.xlsx.XlsxFormat;
import dev.evalsync.formats.yaml.YamlFormat;
import dev.evalsync.schemas.InvalidInputException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The list of file formats. Everything that depends on a file's ending asks here. */
public final class FileFormats {
  private static final List<FileFormat> ALL =
      List.of(
          JsonFormat.LINES,
          JsonFormat.DOCUMENT,
          new YamlFormat(),
          CsvFormat.COMMAS,
          CsvFormat.TABS,
          new XlsxFormat(),
          new MarkdownFormat());

  private FileFormats() {}

  /** The format that a file's ending names. */
  public static Optional<FileFormat> of(String path) {
    return withEnding(ending(path));
  }

  public static boolean isMarkdown(String path) {
    return of(path).filter(MarkdownFormat.class::isInstance).isPresent();
  }

  /** The usual endings for a message, such as ".jsonl, .json or .md". */
  public static String endings(String conjunction) {
    return join(ALL.stream().map(format -> "." + format.endings().get(0)).toList(), conjunction);
  }

  /** The writer for a format's name, which is one of its endings. */
  public static DatasetWriter writer(String name) {
    String ending = name.equalsIgnoreCase("matchspec") ? "yaml" : name.toLowerCase(Locale.ROOT);
    List<String> names =
        ALL.stream()
            .filter(format -> format.writer().isPresent())
            .map(format -> format.endings().get(0))
            .toList();
    String refusal = "Rows can't be written as \"" + name + "\". Use " + join(names, "or") + ".";
    return withEnding(ending)
        .flatMap(FileFormat::writer)
        .orElseThrow(() -> new InvalidInputException(refusal));
  }

  public static boolean isEditable(String path) {
    return of(path).filter(TextFormat.class::isInstance).isPresent();
  }

  /** The format of a file that is about to be changed in place. */
  static TextFormat editable(DatasetFile file) {
    if (of(file.path()).orElse(null) instanceof TextFormat format) {
      return format;
    }
    throw new InvalidDatasetException(
        new Location(file.name(), 0), "A file of this format can't be edited. Save it as CSV.");
  }

  static String ending(String path) {
    int dot = path.lastIndexOf('.');
    return dot < 0 ? "" : path.substring(dot + 1).toLowerCase(Locale.ROOT);
  }

  private static Optional<FileFormat> withEnding(String ending) {
    return ALL.stream().filter(format -> format.endings().contains(ending)).findFirst();
  }

  private static String join(List<String> items, String conjunction) {
    int last = items.size() - 1;
    return String.join(", ", items.subList(0, last)) + " " + conjunction + " " + items.get(last);
  }
}
