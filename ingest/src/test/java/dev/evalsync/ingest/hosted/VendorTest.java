package dev.evalsync.ingest.hosted;

import dev.evalsync.ingest.langfuse.LangfuseAccount;
import dev.evalsync.ingest.langsmith.LangSmithAccount;
import dev.evalsync.testkit.hosted.LangSmithStandIn;
import dev.evalsync.testkit.hosted.StandIn;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests that hold for both vendors, and for a LangSmith that lacks every optional route. */
@ParameterizedClass
@ValueSource(strings = {"langsmith", "langsmith, minimal", "langfuse"})
abstract class VendorTest {
  @Parameter String kind;

  String vendor;
  String research;
  StandIn service;
  HostedFixture hosted;

  @BeforeEach
  void start() {
    vendor = kind.replace(", minimal", "");
    research = vendor + ":research";
    service = StandIn.of(vendor);
    if (service instanceof LangSmithStandIn smith) {
      smith.minimal = !kind.equals(vendor);
    }
    hosted =
        new HostedFixture(
            service instanceof LangSmithStandIn ? LangSmithAccount.VENDOR : LangfuseAccount.VENDOR,
            service.variables());
  }

  @AfterEach
  void stop() {
    service.close();
  }

  String criterion(String id) {
    return service.item(id).at("/metadata/expected_behavior").asText();
  }
}
