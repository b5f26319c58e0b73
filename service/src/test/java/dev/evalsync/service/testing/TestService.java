package dev.evalsync.service.testing;

import dev.evalsync.config.Config;
import dev.evalsync.formats.config.Section;
import dev.evalsync.schemas.Secret;
import dev.evalsync.service.Role;
import dev.evalsync.service.Service;
import dev.evalsync.service.ServiceOptions;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.topics.Cluster;
import java.nio.file.Path;
import java.time.Clock;
import java.util.EnumSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;

/** The real service in this process, on the tests' broker, with topics of its own. */
public final class TestService extends Api implements AutoCloseable {
  private final AtomicReference<Service> running;
  private final Path folder;
  private final Map<String, String> variables;
  private final String prefix;
  private final Set<Role> roles;

  private TestService(
      AtomicReference<Service> running,
      Path folder,
      Map<String, String> variables,
      String prefix,
      Set<Role> roles) {
    super(() -> running.get().address());
    this.running = running;
    this.folder = folder;
    this.variables = variables;
    this.prefix = prefix;
    this.roles = roles;
  }

  /** Starts every role, with {@code config} as the evalsync.yml in {@code folder}. */
  public static TestService start(Path folder, String config, Map<String, String> variables) {
    return start(folder, config, variables, TestBroker.newPrefix(), EnumSet.allOf(Role.class));
  }

  public static TestService start(Path folder, String config) {
    return start(folder, config, Map.of());
  }

  /** Starts some roles. Processes with one prefix and different folders work together. */
  public static TestService start(
      Path folder, String config, Map<String, String> variables, String prefix, Set<Role> roles) {
    TestFiles.write(
        folder.resolve("evalsync.yml"),
        config + "\nkafka: {topic_prefix: " + prefix + ", partitions: 2}\n");
    return new TestService(new AtomicReference<>(), folder, variables, prefix, roles).restart();
  }

  /** Stops the service if it runs, and starts it on the same folder and topics. */
  public TestService restart() {
    close();
    Function<String, Secret> secrets = name -> new Secret(name, variables.get(name));
    Config config = Config.read(Section.read(folder.resolve("evalsync.yml"), secrets));
    try {
      running.set(
          new Service(
                  config,
                  new ServiceOptions(
                      "127.0.0.1", 0, dataDir(), Optional.of(TestBroker.address()), roles),
                  secrets,
                  Clock.systemUTC())
              .start());
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
    return this;
  }

  public Path dataDir() {
    return folder.resolve("data");
  }

  /** For a test that reads or writes the topics itself. */
  public Cluster cluster() {
    return new Cluster(TestBroker.address(), prefix, "test", Map.of());
  }

  @Override
  public void close() {
    Optional.ofNullable(running.getAndSet(null)).ifPresent(Service::close);
  }
}
