package dev.evalsync.app.demo;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** The sample that is bundled with the program. */
public final class Sample {
  public static final String ROWS = "research.jsonl";
  public static final String ANSWERS = "answers.jsonl";

  private Sample() {}

  /** Copies one of its files into a folder. */
  public static void copy(String name, Path folder) throws IOException {
    try (InputStream bundled = requireNonNull(Sample.class.getResourceAsStream("sample/" + name))) {
      Files.copy(bundled, folder.resolve(name));
    }
  }
}
