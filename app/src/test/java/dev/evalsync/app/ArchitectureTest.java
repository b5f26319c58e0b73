package dev.evalsync.app;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(location -> !location.contains("-tests.jar"))
          .importPackages("dev.evalsync");

  /** The table of docs/architecture.md. Each module has one package: judging's is judge. */
  @ParameterizedTest(name = "{0} may use {1}")
  @CsvSource({
    "schemas, schemas",
    "topics, schemas",
    "http, schemas",
    "formats, schemas",
    "judge, schemas http formats",
    "ingest, schemas http topics formats",
    "sync, schemas topics",
    "worker, schemas topics judge",
    "dashboard, schemas topics judge",
    "catalog, schemas formats",
    "config, schemas http formats judge ingest sync",
    "service, schemas topics formats judge ingest sync worker dashboard config",
    "app, schemas http formats judge ingest sync catalog config service"
  })
  void moduleUsesOnlyWhatItMay(String module, String allowed) {
    String others = (module + " " + allowed).replace(' ', '|');
    noClasses()
        .that()
        .resideInAPackage("dev.evalsync." + module + "..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching("dev\\.evalsync\\.(?!(" + others + ")\\.).*")
        .check(CLASSES);
  }

  /** The build keeps Kafka off the class path of whole modules; this covers part of one. */
  @Test
  void syncRuleKnowsNothingOfKafka() {
    noClasses()
        .that()
        .resideInAPackage("dev.evalsync.sync")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.kafka..", "dev.evalsync.topics")
        .check(CLASSES);
  }

  @Test
  void onlyOnePackageTouchesTheBrokersInternals() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.evalsync.service.broker")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("kafka..", "org.apache.kafka..internals..")
        .check(CLASSES);
  }

  /** Any other client would miss the proxies, the certificates and the limits. */
  @Test
  void onlyOneModuleMakesHttpClients() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .haveNameMatching("java\\.net\\.(http\\..*|HttpURLConnection)")
        .check(CLASSES);
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.evalsync.http")
        .should()
        .callConstructor("okhttp3.OkHttpClient")
        .orShould()
        .callConstructor("okhttp3.OkHttpClient$Builder")
        .check(CLASSES);
  }

  @Test
  void everyPackageIsNullMarked() {
    assertThat(
            CLASSES.stream()
                .filter(type -> !type.getPackage().isAnnotatedWith(NullMarked.class))
                .map(type -> type.getPackageName())
                .distinct())
        .isEmpty();
  }
}
