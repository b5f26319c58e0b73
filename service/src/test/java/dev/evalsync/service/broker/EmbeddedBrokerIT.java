package dev.evalsync.service.broker;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.TopicSetup;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EmbeddedBrokerIT {
  @Test
  void keepsItsPortAndItsDataEvenWhenThePortIsTaken(@TempDir Path folder) throws Exception {
    String address;
    String topics;
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder)) {
      address = broker.address();
      topics = topics(broker);
    }
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder)) {
      assertThat(broker.address()).isEqualTo(address);
    }
    try (ServerSocket squatter =
            new ServerSocket(
                Integer.parseInt(address.split(":")[1]), 1, InetAddress.getLoopbackAddress());
        EmbeddedBroker broker = EmbeddedBroker.start(folder)) {
      assertThat(broker.address()).doesNotEndWith(":" + squatter.getLocalPort());
      assertThat(topics(broker)).isEqualTo(topics);
    }
  }

  private static String topics(EmbeddedBroker broker) {
    return TopicSetup.ensure(
        new Cluster(broker.address(), "t.", "1", Map.of()), topic -> 1, Optional.empty());
  }
}
