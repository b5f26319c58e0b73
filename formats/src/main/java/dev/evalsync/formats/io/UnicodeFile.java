package dev.evalsync.formats.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads text in UTF-8, or in the UTF-16 that PowerShell's {@code >} writes. */
public final class UnicodeFile {
  private UnicodeFile() {}

  /** The text without its byte-order mark, or a {@link CharacterCodingException}. */
  public static String read(Path file) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    // UTF-8 has neither of the two bytes that make UTF-16's mark.
    boolean wide = bytes.length > 0 && (bytes[0] & 0xFE) == 0xFE;
    Charset charset = wide ? StandardCharsets.UTF_16 : UTF_8;
    String text = charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    if (text.indexOf(0) >= 0) {
      throw new CharacterCodingException();
    }
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
  }
}
