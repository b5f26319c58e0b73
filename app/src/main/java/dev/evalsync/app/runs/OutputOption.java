package dev.evalsync.app.runs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.evalsync.app.cli.Environment;
import dev.evalsync.formats.AtomicFiles;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.judge.reports.ReportFormat;
import dev.evalsync.judge.reports.ReportSet;
import dev.evalsync.schemas.InvalidInputException;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** {@code --output}, and the printing of a report. */
final class OutputOption {
  @Option(
      names = "--output",
      paramLabel = "FILE",
      description =
          "Also write the report there, in the format of its ending, such as .html or .json. May be"
              + " repeated.")
  private List<Path> files = new ArrayList<>();

  /** Refuses a file that could not be written, before any call is paid for. */
  void check(Environment environment, Set<ReportFormat> formats) throws IOException {
    for (Path given : files) {
      Path file = environment.resolve(given).toAbsolutePath();
      if (format(file).filter(formats::contains).isEmpty()) {
        throw new InvalidInputException(
            "--output "
                + given
                + " must end in one of "
                + formats.stream().map(ReportFormat::ending).collect(Collectors.joining(", "))
                + ".");
      }
      Path folder = Files.createDirectories(requireNonNull(file.getParent()));
      if (Files.isDirectory(file) || !Files.isWritable(folder)) {
        throw new InvalidInputException(
            "--output " + given + " can't be written. Name a file in a folder that can be.");
      }
    }
  }

  /** A report must not take the place of the rows, or be read as rows the next time. */
  void checkApartFrom(Path dataset, Environment environment) {
    for (Path given : files) {
      Path file = environment.resolve(given).toAbsolutePath().normalize();
      if (DatasetFile.under(dataset).stream()
          .anyMatch(rows -> Path.of(rows.name()).toAbsolutePath().normalize().equals(file))) {
        throw new InvalidInputException(
            "--output "
                + given
                + " is one of the dataset's files. Name another, outside the dataset's folder.");
      }
    }
  }

  /** The files come first, so that a closed pipe does not cost them. */
  void print(ReportSet reports, ReportFormat format, Environment environment) throws IOException {
    for (Path file : files) {
      write(reports, format(file).orElseThrow(), environment.resolve(file));
    }
    format.write(reports, environment.out());
  }

  static void write(ReportSet reports, ReportFormat format, Path file) throws IOException {
    AtomicFiles.write(
        file,
        bytes -> format.write(reports, new BufferedWriter(new OutputStreamWriter(bytes, UTF_8))));
  }

  private static Optional<ReportFormat> format(Path file) {
    return Stream.of(ReportFormat.values())
        .filter(format -> file.toString().toLowerCase(Locale.ROOT).endsWith(format.ending()))
        .findFirst();
  }
}
