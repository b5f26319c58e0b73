package dev.evalsync.formats.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Location;
import dev.evalsync.formats.Problem;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.StringWriter;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A text file whose encoding has been found. Opening it refuses Git LFS pointers and merge
 * conflicts.
 *
 * @param hasBom whether it begins with a byte-order mark, which is not part of its text
 */
public record TextFile(DatasetFile file, Charset charset, boolean hasBom, List<Problem> warnings) {
  private static final String BOM = "\uFEFF";

  public static TextFile open(DatasetFile file) throws IOException {
    String head;
    try (InputStream in = file.content().open()) {
      head = new String(in.readNBytes(64), ISO_8859_1);
    }
    if (head.startsWith("PK\3\4")
        || head.startsWith("\320\317\21\340")
        || head.startsWith("\37\213")) {
      throw new InvalidDatasetException(
          new Location(file.name(), 0),
          "This is a workbook or an archive, not text. Save it as CSV, or unpack it.");
    }
    TextFile text = detectEncoding(file, head);
    try {
      text.validate();
    } catch (CharacterCodingException e) {
      text = text.asWindows1252();
      text.validate();
    }
    return text;
  }

  private static TextFile detectEncoding(DatasetFile file, String head) {
    List<Problem> warnings = new ArrayList<>();
    if (head.startsWith("\377\376\0\0") || head.startsWith("\0\0\376\377")) {
      return new TextFile(
          file, Charset.forName(head.charAt(0) == 0 ? "UTF-32BE" : "UTF-32LE"), true, warnings);
    }
    if (head.startsWith("\377\376") || head.startsWith("\376\377")) {
      return new TextFile(file, head.charAt(0) == 0xFF ? UTF_16LE : UTF_16BE, true, warnings);
    }
    int nul = head.indexOf(0);
    if ((nul == 0 || nul == 1) && head.indexOf(0, nul + 1) == nul + 2) {
      Charset guess = nul == 1 ? UTF_16LE : UTF_16BE;
      warnings.add(guessed(file, guess.name()));
      return new TextFile(file, guess, false, warnings);
    }
    return new TextFile(file, UTF_8, head.startsWith("\357\273\277"), warnings);
  }

  private static Problem guessed(DatasetFile file, String encoding) {
    return new Problem(
        new Location(file.name(), 0),
        "The file is not UTF-8, and was read as %s. If its text looks wrong, save it as UTF-8."
            .formatted(encoding));
  }

  /**
   * Falls back to Windows-1252, which spreadsheets write. It refuses damaged UTF-8 and other
   * scripts.
   */
  private TextFile asWindows1252() {
    byte[] bytes = DatasetFiles.bytes(file);
    String lenient = new String(bytes, charset);
    Charset western = Charset.forName("windows-1252");
    long good = lenient.chars().filter(c -> c > 0x7F && c != 0xFFFD).count();
    long bad = lenient.chars().filter(c -> c == 0xFFFD).count();
    Pattern notWestern = Pattern.compile("[\\x00\\uFFFD]|[\\p{L}&&[^\\x00-\\x7F]]{5}");
    boolean damaged = hasBom || !charset.equals(UTF_8) || good * 10 > bad;
    if (damaged || notWestern.matcher(new String(bytes, western)).find()) {
      int line =
          1 + (int) lenient.chars().takeWhile(c -> c != 0xFFFD).filter(c -> c == '\n').count();
      throw new InvalidDatasetException(
          at(line),
          "This line is not valid %s, and the encoding can't be told. Save the file as UTF-8."
              .formatted(charset.name()));
    }
    return new TextFile(
        file, western, false, new ArrayList<>(List.of(guessed(file, "Windows-1252"))));
  }

  /** Decodes everything once, so that no row is handed over from a file that is misread. */
  private void validate() throws IOException {
    try (LineReader lines = lines()) {
      int opened = 0;
      boolean fenced = false;
      for (String line = lines.next(); line != null; line = lines.next()) {
        if (lines.number() == 1 && line.startsWith("version https://git-lfs.")) {
          throw new InvalidDatasetException(
              at(1),
              "This is a Git LFS pointer, not the file. Run 'git lfs pull', or keep the dataset out"
                  + " of LFS.");
        }
        if (line.startsWith("<<<<<<<")) {
          opened = lines.number();
        } else if (opened == 0 && line.startsWith("```")) {
          fenced = !fenced;
        } else if (opened > 0 && line.startsWith(">>>>>>>")) {
          if (!fenced) {
            throw new InvalidDatasetException(
                at(opened), "The file has merge-conflict markers. Finish the merge.");
          }
          warnings.add(
              new Problem(
                  at(opened),
                  "These merge-conflict markers are in a code block, and were read as text."));
          opened = 0;
        }
      }
    }
  }

  public Location at(int line) {
    return new Location(file.name(), line);
  }

  public Reader reader() throws IOException {
    InputStream in = file.content().open();
    if (hasBom) {
      in.skipNBytes(BOM.getBytes(charset).length);
    }
    return new InputStreamReader(in, charset.newDecoder());
  }

  public LineReader lines() throws IOException {
    return new LineReader(reader());
  }

  public String text() throws IOException {
    try (Reader reader = reader()) {
      StringWriter text = new StringWriter();
      reader.transferTo(text);
      return text.toString();
    }
  }

  /** Encodes text with the charset and byte-order mark of this file. */
  public byte[] encode(String text) {
    requireEncodable(text);
    return (hasBom ? BOM + text : text).getBytes(charset);
  }

  void requireEncodable(String text) {
    if (!charset.newEncoder().canEncode(text)) {
      throw new InvalidDatasetException(
          at(0), "The change can't be written in " + charset.name() + ". Save the file as UTF-8.");
    }
  }
}
