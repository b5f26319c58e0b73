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
          .importPackages("dev.evalsync");

  @ParameterizedTest(name = "{0} may use {1}")
  @CsvSource({
    "schemas, schemas",
    "formats, schemas",
    "ingest, schemas formats",
    "sync, schemas",
    "judge, schemas",
    "catalog, schemas formats",
    "dashboard, schemas"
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

  @Test
  void ruleGradersAndStatisticsKnowNothingOfKafka() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "dev.evalsync.sync",
            "dev.evalsync.formats..",
            "dev.evalsync.judge.graders..",
            "dev.evalsync.judge.stats..",
            "dev.evalsync.judge.scoring..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.kafka..", "dev.evalsync.schemas.topics")
        .check(CLASSES);
  }

  @Test
  void onlyOnePackageTouchesTheBrokersInternals() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.evalsync.app.broker")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("kafka..", "org.apache.kafka..internals..")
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
