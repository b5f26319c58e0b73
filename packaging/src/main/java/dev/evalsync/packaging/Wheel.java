package dev.evalsync.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;

/** A Python wheel that holds the whole program, and a command that starts it. */
record Wheel(String mavenVersion, Platform platform) {
  Path write(List<PackedFile> program, Path folder) throws IOException {
    String version = mavenVersion.replace("-SNAPSHOT", ".dev0");
    String info = "evalsync-" + version + ".dist-info/";
    List<PackedFile> files = new ArrayList<>();
    program.forEach(
        file ->
            files.add(
                new PackedFile("evalsync/home/" + file.path(), file.bytes(), file.executable())));
    try (InputStream launcher = requireNonNull(Wheel.class.getResourceAsStream("launcher.py"))) {
      files.add(new PackedFile("evalsync/__main__.py", launcher.readAllBytes(), false));
    }
    files.add(text("evalsync/__init__.py", "__version__ = \"" + version + "\"\n"));
    files.add(
        text(
            info + "METADATA",
            """
            Metadata-Version: 2.1
            Name: evalsync
            Version: %s
            Summary: Keeps an evaluation dataset readable by people and by an LLM judge.
            License: Apache-2.0
            Requires-Python: >=3.8
            """
                .formatted(version)));
    files.add(
        text(
            info + "WHEEL",
            "Wheel-Version: 1.0\nGenerator: evalsync\nRoot-Is-Purelib: false\nTag: "
                + platform.wheelTag()
                + "\n"));
    files.add(
        text(info + "entry_points.txt", "[console_scripts]\nevalsync = evalsync.__main__:main\n"));
    files.add(
        text(
            info + "RECORD",
            files.stream().map(Wheel::recordLine).collect(Collectors.joining())
                + info
                + "RECORD,,\n"));
    Path wheel = folder.resolve("evalsync-" + version + "-" + platform.wheelTag() + ".whl");
    try (ZipArchiveOutputStream out = new ZipArchiveOutputStream(wheel)) {
      for (PackedFile file : files) {
        ZipArchiveEntry entry = new ZipArchiveEntry(file.path());
        entry.setUnixMode(file.mode());
        out.putArchiveEntry(entry);
        out.write(file.bytes());
        out.closeArchiveEntry();
      }
    }
    return wheel;
  }

  private static PackedFile text(String path, String text) {
    return new PackedFile(path, text.getBytes(UTF_8), false);
  }

  private static String recordLine(PackedFile file) {
    return "%s,sha256=%s,%d\n"
        .formatted(
            file.path(),
            Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(DigestUtils.sha256(file.bytes())),
            file.bytes().length);
  }
}
