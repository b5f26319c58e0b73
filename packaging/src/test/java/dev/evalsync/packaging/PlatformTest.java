package dev.evalsync.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlatformTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          librocksdbjni-linux64.so | LINUX_X64
          librocksdbjni-linux64-musl.so | ''
          librocksdbjni-linux-aarch64.so | LINUX_ARM64
          librocksdbjni-osx-arm64.jnilib | MACOS_ARM64
          org/sqlite/native/Mac/x86_64/libsqlitejdbc.dylib | MACOS_X64
          org/sqlite/native/FreeBSD/x86_64/libsqlitejdbc.so | ''
          com/sun/jna/linux-x86-64/libjnidispatch.so | LINUX_X64
          native/osx-aarch64/libonnxruntime.dylib.dSYM/Contents/Info.plist | ''
          win/amd64/libzstd-jni.dll | ''
          org/sqlite/JDBC.class | LINUX_X64 LINUX_ARM64 MACOS_X64 MACOS_ARM64
          """)
  void keepsOnlyItsOwnLibraries(String entry, String keptOn) {
    assertThat(
            Stream.of(Platform.values())
                .filter(platform -> !platform.isForeign(entry))
                .map(Platform::name)
                .collect(Collectors.joining(" ")))
        .isEqualTo(keptOn);
  }
}
