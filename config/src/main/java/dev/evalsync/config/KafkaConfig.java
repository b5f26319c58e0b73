package dev.evalsync.config;

import dev.evalsync.formats.config.Section;
import dev.evalsync.schemas.Secret;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * {@code kafka:}. Partitions and replication apply when a topic is created.
 *
 * @param secretProperties client properties whose values come from the environment
 */
public record KafkaConfig(
    String prefix,
    Optional<Integer> partitions,
    Optional<Short> replication,
    Map<String, String> properties,
    Map<String, Secret> secretProperties) {

  private static final Pattern SECRET =
      Pattern.compile(".*(password|secret)|sasl\\.jaas\\.config|ssl\\.keystore\\.key");

  static KafkaConfig read(Section kafka) {
    kafka.allow("topic_prefix", "partitions", "replication", "properties");
    String prefix = kafka.text("topic_prefix").orElse("evalsync.");
    if (!prefix.matches("[A-Za-z0-9._-]{1,100}")) {
      throw kafka.error(
          "topic_prefix", "must be up to 100 letters, digits, dots, dashes and underscores.");
    }
    Section given = kafka.section("properties");
    Map<String, String> properties = new HashMap<>();
    Map<String, Secret> secrets = new HashMap<>();
    for (String key : given.keys()) {
      if (key.endsWith("_env")) {
        secrets.put(key.replaceFirst("_env$", ""), given.requiredSecret(key));
      } else if (SECRET.matcher(key).matches()) {
        throw given.error(key, "is a secret. Name an environment variable with " + key + "_env.");
      } else {
        properties.put(key, given.text(key).orElse(""));
      }
    }
    return new KafkaConfig(
        prefix,
        kafka.whole("partitions", 1, 1_000),
        kafka.whole("replication", 1, 20).map(Integer::shortValue),
        properties,
        secrets);
  }

  /** The client properties, with their secrets. */
  public Map<String, String> clientProperties() {
    Map<String, String> all = new HashMap<>(properties);
    secretProperties.forEach((key, secret) -> all.put(key, secret.reveal()));
    return all;
  }
}
