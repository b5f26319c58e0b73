package dev.evalsync.formats.config;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.function.Supplier;

/**
 * Hears what a reader asks of a configuration, so that a JSON Schema can be made from the reader
 * itself.
 */
public interface KeyListener {
  KeyListener NONE = new KeyListener() {};

  /** The mapping at this place, such as {@code datasets[0].git}, takes these keys and no others. */
  default void allows(String place, List<String> keys) {}

  /** The key of this full name takes what this piece of JSON Schema says. */
  default void takes(String name, Supplier<ObjectNode> schema) {}
}
