package dev.evalsync.app.datasets;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.formats.Dataset;
import dev.evalsync.testkit.TestFiles;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles and runs the program in docs/reference/java.md. */
class JavaDocTest {
  @Test
  void exampleWorksAsWritten(@TempDir Path folder) throws Exception {
    Matcher code =
        Pattern.compile("(?s)```java\n(.*?)```")
            .matcher(TestFiles.read(TestFiles.ROOT.resolve("docs/reference/java.md")));
    assertThat(code.find()).isTrue();
    Path source = TestFiles.write(folder.resolve("BuildDataset.java"), code.group(1));
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(
                    null,
                    null,
                    null,
                    "-proc:none",
                    "-cp",
                    System.getProperty("java.class.path"),
                    source.toString()))
        .isZero();

    Files.copy(TestFiles.SAMPLE, folder.resolve("research.jsonl"));
    Path written = folder.resolve("all.yml");
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {folder.toUri().toURL()}, before)) {
      Thread.currentThread().setContextClassLoader(loader);
      loader
          .loadClass("BuildDataset")
          .getMethod("main", String[].class)
          .invoke(null, (Object) new String[] {written.toString()});
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
    assertThat(Dataset.load(written).examples())
        .hasSize(50)
        .allMatch(row -> row.wouldSkip().isEmpty());
  }
}
