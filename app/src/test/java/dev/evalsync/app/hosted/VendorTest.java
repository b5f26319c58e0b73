package dev.evalsync.app.hosted;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.hosted.LangSmithStandIn;
import dev.evalsync.testkit.hosted.StandIn;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests that hold for both vendors, and for a LangSmith that lacks every optional route. */
@ParameterizedClass
@ValueSource(strings = {"langsmith", "langsmith, minimal", "langfuse"})
abstract class VendorTest {
  @Parameter String kind;
  @TempDir Path folder;
  String vendor;
  String research;
  StandIn service;

  @BeforeEach
  void start() {
    vendor = kind.replace(", minimal", "");
    research = vendor + ":research";
    service = StandIn.of(vendor);
    if (service instanceof LangSmithStandIn smith) {
      smith.minimal = !kind.equals(vendor);
    }
  }

  @AfterEach
  void stop() {
    service.close();
  }

  Cli run(Object... args) {
    return Cli.run(folder, service.variables(), args);
  }

  Cli succeed(Object... args) {
    Cli cli = run(args);
    assertThat(cli.exit()).as(cli.out() + cli.err()).isZero();
    return cli;
  }

  String criterion(String id) {
    return service.item(id).at("/metadata/expected_behavior").asText();
  }
}
