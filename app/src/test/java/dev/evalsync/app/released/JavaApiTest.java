package dev.evalsync.app.released;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.formats.Dataset;
import dev.evalsync.schemas.PublicApi;
import dev.evalsync.testkit.TestFiles;
import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Java programs and graders that were written against a release keep working. */
class JavaApiTest {
  private static final List<Class<?>> MARKED =
      new ClassFileImporter()
              .withImportOption(new ImportOption.DoNotIncludeTests())
              .importPackages("dev.evalsync")
              .stream()
              .filter(type -> type.isAnnotatedWith(PublicApi.class))
              .<Class<?>>map(JavaClass::reflect)
              .toList();

  /** One of evalsync's own modules, as a dependency that reaches a user's class path. */
  private static final Pattern DEPENDENCY =
      Pattern.compile("<artifactId>evalsync-([\\w-]+)</artifactId>\\s*</dependency>");

  @TempDir Path folder;

  private static Stream<String> signatures() {
    return JavaApi.reachableFrom(MARKED).stream().flatMap(JavaApi::describe);
  }

  @Test
  void everyReleasedSignatureIsKept() {
    Released.assertKept("java-api.txt", signatures());
  }

  @Test
  void changedSignatureFailsTheCheck() {
    Stream<String> changed = signatures().map(line -> line.replace(".withNote(", ".withNotes("));
    assertThatThrownBy(() -> Released.assertKept("java-api.txt", changed))
        .hasMessageContaining("Example.withNote(java.lang.String)");
    Released.assertKept("java-api.txt", signatures());
  }

  @Test
  void everyTypeInAnApiSignatureIsMarkedAsApi() {
    assertThat(JavaApi.reachableFrom(MARKED).stream().map(Class::getNestHost).distinct())
        .containsExactlyInAnyOrderElementsOf(MARKED);
  }

  @Test
  void everyReleasedArtifactStillBringsItsTypes() {
    Released.assertKept(
        "artifacts.txt",
        Stream.of(TestFiles.ROOT.toFile().listFiles())
            .filter(module -> new File(module, "pom.xml").exists())
            .map(File::getName)
            .flatMap(
                module ->
                    withDependencies(module)
                        .flatMap(JavaApiTest::apiTypesIn)
                        .map(type -> "evalsync-" + module + " brings " + type)));
  }

  private static Stream<String> withDependencies(String module) {
    String pom = TestFiles.read(TestFiles.ROOT.resolve(module + "/pom.xml"));
    assertThat(pom).contains("<artifactId>evalsync-" + module + "</artifactId>");
    return Stream.concat(
            Stream.of(module),
            DEPENDENCY.matcher(pom).results().flatMap(used -> withDependencies(used.group(1))))
        .distinct();
  }

  private static Stream<String> apiTypesIn(String module) {
    Path sources = TestFiles.ROOT.resolve(module + "/src/main/java");
    return MARKED.stream()
        .map(Class::getName)
        .filter(name -> Files.exists(sources.resolve(name.replace('.', '/') + ".java")));
  }

  /** The jar holds the grader of docs/reference/judging.md, compiled against that release. */
  @Test
  void graderCompiledAgainstEachReleaseStillScores() {
    TestFiles.write(
        folder.resolve("rows.jsonl"), "{\"id\":\"a\",\"input\":\"q\",\"expected\":\"x\"}");
    TestFiles.write(folder.resolve("answers.jsonl"), "{\"id\":\"a\",\"answer\":\"Short.\"}");
    for (Path jar : Released.files("programs.jar")) {
      TestFiles.write(folder.resolve("evalsync.yml"), "{plugins: ['" + jar + "'], grader: brief}");
      Cli run =
          Cli.run(folder, "run", "rows.jsonl", "--answers", "answers.jsonl", "--format", "json");
      assertThat(run.json().at("/examples/0/results/0/reason").asText())
          .isEqualTo("The answer has 6 characters.");
    }
  }

  /** The jar also holds the program of docs/reference/java.md. */
  @Test
  void programCompiledAgainstEachReleaseStillRuns() throws Exception {
    Files.copy(TestFiles.SAMPLE, folder.resolve("research.jsonl"));
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    for (Path jar : Released.files("programs.jar")) {
      Path written = folder.resolve(jar.getParent().getFileName() + ".csv");
      URL[] classPath = {jar.toUri().toURL(), folder.toUri().toURL()};
      try (URLClassLoader loader = new URLClassLoader(classPath, before)) {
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
}
