package dev.evalsync.service.erase;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.config.Config;
import dev.evalsync.config.KafkaConfig;
import dev.evalsync.formats.config.Section;
import dev.evalsync.schemas.Secret;
import dev.evalsync.service.DataFolder;
import dev.evalsync.service.KafkaConnection;
import dev.evalsync.service.backup.KafkaBackup;
import dev.evalsync.service.testing.TestBroker;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.topics.Topic;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TopicSwapIT {
  @Test
  void anEraseThatWasCutShortKeepsTheServiceOutUntilItIsFinished(@TempDir Path folder)
      throws Exception {
    try (TestService service = TestService.start(folder, "datasets: [{name: d}]")) {
      service.put("d", TestFiles.notedRows(3));
      service.awaitRuns("d", 1);
      service.close();
      KafkaConfig config =
          Config.read(Section.read(folder.resolve("evalsync.yml"), name -> new Secret(name, null)))
              .kafka();
      try (DataFolder data = DataFolder.open(folder.resolve("eraser"));
          KafkaConnection kafka =
              KafkaConnection.open(config, Optional.of(TestBroker.address()), data);
          Admin admin = kafka.cluster().admin()) {
        new TopicSwap(kafka, Clock.systemUTC())
            .decide(2, out -> KafkaBackup.read(kafka.cluster(), out));
        admin.deleteTopics(List.of(kafka.cluster().name(Topic.EXAMPLES))).all().get();

        assertThatThrownBy(service::restart).hasMessageContaining("cut short");
        new Eraser(Erasure.of("d", List.of("r0")), config, data, Clock.systemUTC(), warning -> {})
            .onCluster(TestBroker.address(), true);
      }

      assertThat(service.restart().run("d").get("rows").asInt()).isEqualTo(2);
      assertThat(service.dataset("d").get("rows").asInt()).isEqualTo(2);
    }
  }
}
