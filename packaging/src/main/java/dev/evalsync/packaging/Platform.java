package dev.evalsync.packaging;

import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A system and a processor for which there are native libraries. */
enum Platform {
  LINUX_X64("linux_x86_64", "linux", "x64|x86[-_]64|amd64|linux64"),
  LINUX_ARM64("linux_aarch64", "linux", "aarch64|arm64"),
  MACOS_X64("macosx_11_0_x86_64", "mac|osx|darwin", "x64|x86[-_]64|amd64"),
  MACOS_ARM64("macosx_11_0_arm64", "mac|osx|darwin", "aarch64|arm64");

  private static final Pattern NATIVE = Pattern.compile("\\.(so|dll|dylib|jnilib|a|pdb)$|\\.dSYM/");
  private static final Pattern NEVER = Pattern.compile("(?i)musl|android|\\.dSYM/");

  private final String wheelTag;
  private final Pattern system;
  private final Pattern processor;

  Platform(String wheelTag, String system, String processor) {
    this.wheelTag = wheelTag;
    this.system = Pattern.compile(system, Pattern.CASE_INSENSITIVE);
    this.processor = Pattern.compile(processor, Pattern.CASE_INSENSITIVE);
  }

  static Platform current() {
    String own = System.getProperty("os.name") + " " + System.getProperty("os.arch");
    return Stream.of(values())
        .filter(platform -> platform.isNamedIn(own))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "There are no packages for " + own + ". Use the plain archive."));
  }

  /** Whether this entry of a jar is of no use here. */
  boolean isForeign(String entry) {
    return NATIVE.matcher(entry).find() && (NEVER.matcher(entry).find() || !isNamedIn(entry));
  }

  private boolean isNamedIn(String text) {
    return system.matcher(text).find() && processor.matcher(text).find();
  }

  String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  String wheelTag() {
    return "py3-none-" + wheelTag;
  }
}
