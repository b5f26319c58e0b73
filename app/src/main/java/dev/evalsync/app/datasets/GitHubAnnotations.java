package dev.evalsync.app.datasets;

import dev.evalsync.app.cli.Environment;
import dev.evalsync.formats.Location;
import dev.evalsync.schemas.Texts;
import java.io.File;
import java.nio.file.Path;

/** Prints the lines by which GitHub Actions marks a place in a file. */
record GitHubAnnotations(Environment environment) {
  void print(boolean error, Location at, String rule, String message) {
    environment
        .out()
        .append(error ? "::error" : "::warning")
        .append(" file=" + property(fromRoot(at.file())) + ",line=" + Math.max(1, at.line()))
        .append(",title=" + property("evalsync " + rule) + "::" + escaped(message) + "\n")
        .flush();
  }

  /** GitHub finds a file by its path from the repository's root. */
  private String fromRoot(String name) {
    String workspace = environment.variables().get("GITHUB_WORKSPACE");
    return Environment.relative(
        new File(name).exists() ? Path.of(name).toAbsolutePath().normalize().toString() : name,
        workspace == null ? environment.folder() : Path.of(workspace));
  }

  private static String escaped(String text) {
    return Texts.oneLine(text).replace("%", "%25");
  }

  private static String property(String text) {
    return escaped(text).replace(":", "%3A").replace(",", "%2C");
  }
}
