package dev.evalsync.packaging;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.apache.commons.io.file.PathUtils;

/**
 * Reads the plain archive, drops other platforms' libraries, adds a runtime, and writes an archive
 * and a wheel.
 */
public final class Packager {
  private static final long MAX_BYTES = 160_000_000;
  // Beyond Java SE: TLS with elliptic curves, Kerberos and JMX for Kafka, more encodings, and the
  // site's server.
  private static final String MODULES =
      "java.se,jdk.charsets,jdk.crypto.ec,jdk.httpserver,jdk.management,jdk.naming.dns,jdk.net,jdk.security.auth,jdk.security.jgss,jdk.unsupported,jdk.zipfs";

  private Packager() {}

  /** Takes the folder of the plain archive, and the version. */
  public static void main(String[] args) throws IOException {
    Path folder = Path.of(args[0]).normalize();
    String name = "evalsync-" + args[1];
    Platform platform = Platform.current();
    List<PackedFile> files = unpack(folder.resolve(name + ".tar.gz"), platform);
    files.addAll(runtime(folder.resolve("jlink")));
    Path archive = folder.resolve(name + "-" + platform.label() + ".tar.gz");
    writeArchive(files, name, archive);
    for (Path made : List.of(archive, new Wheel(args[1], platform).write(files, folder))) {
      System.out.printf(Locale.ROOT, "%s: %d MB%n", made, Files.size(made) / 1_000_000);
      if (Files.size(made) > MAX_BYTES) {
        throw new IllegalStateException(made + " is over " + MAX_BYTES / 1_000_000 + " MB.");
      }
    }
  }

  private static List<PackedFile> unpack(Path archive, Platform platform) throws IOException {
    List<PackedFile> files = new ArrayList<>();
    try (TarArchiveInputStream in =
        new TarArchiveInputStream(new GZIPInputStream(Files.newInputStream(archive), 1 << 16))) {
      for (TarArchiveEntry entry = in.getNextEntry(); entry != null; entry = in.getNextEntry()) {
        String path = entry.getName().replaceFirst("^[^/]*/(\\./)?", "");
        if (entry.isFile() && !path.endsWith(".cmd")) {
          byte[] bytes = in.readAllBytes();
          files.add(
              new PackedFile(
                  path,
                  path.endsWith(".jar") ? trimmed(bytes, platform) : bytes,
                  path.startsWith("bin/") || (entry.getMode() & 0100) != 0));
        }
      }
    }
    return files;
  }

  /** A jar with nothing to drop stays as it is, and so keeps its signature. */
  private static byte[] trimmed(byte[] jar, Platform platform) throws IOException {
    try (ZipFile zip =
        ZipFile.builder().setSeekableByteChannel(new SeekableInMemoryByteChannel(jar)).get()) {
      if (Collections.list(zip.getEntries()).stream()
          .noneMatch(entry -> platform.isForeign(entry.getName()))) {
        return jar;
      }
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      try (ZipArchiveOutputStream out = new ZipArchiveOutputStream(bytes)) {
        zip.copyRawEntries(out, entry -> !platform.isForeign(entry.getName()));
      }
      return bytes.toByteArray();
    }
  }

  /** A wheel can't hold links, so each is taken as its file. */
  private static List<PackedFile> runtime(Path scratch) throws IOException {
    if (Files.exists(scratch)) {
      PathUtils.deleteDirectory(scratch);
    }
    int exit =
        ToolProvider.findFirst("jlink")
            .orElseThrow(() -> new IllegalStateException("This JDK has no jlink."))
            .run(
                System.out,
                System.err,
                "--add-modules",
                MODULES,
                "--strip-debug",
                "--no-header-files",
                "--no-man-pages",
                "--output",
                scratch.toString());
    if (exit != 0) {
      throw new IllegalStateException(
          "jlink failed. It needs a JDK with its jmods folder, and on Linux objcopy.");
    }
    List<PackedFile> files = new ArrayList<>();
    try (Stream<Path> paths = Files.walk(scratch)) {
      for (Path file : paths.filter(Files::isRegularFile).sorted().toList()) {
        boolean executable =
            Files.getPosixFilePermissions(file).contains(PosixFilePermission.OWNER_EXECUTE);
        files.add(
            new PackedFile(
                "runtime/" + scratch.relativize(file), Files.readAllBytes(file), executable));
      }
    }
    return files;
  }

  private static void writeArchive(List<PackedFile> files, String top, Path archive)
      throws IOException {
    try (TarArchiveOutputStream out =
        new TarArchiveOutputStream(new GZIPOutputStream(Files.newOutputStream(archive), 1 << 16))) {
      out.setLongFileMode(TarArchiveOutputStream.LONGFILE_POSIX);
      for (PackedFile file : files) {
        TarArchiveEntry entry = new TarArchiveEntry(top + "/" + file.path());
        entry.setSize(file.bytes().length);
        entry.setMode(file.mode());
        out.putArchiveEntry(entry);
        out.write(file.bytes());
        out.closeArchiveEntry();
      }
    }
  }
}
