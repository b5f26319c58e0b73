package dev.evalsync.service;

import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;

/**
 * Where and what a process serves.
 *
 * @param port 0 for any free one
 * @param kafka an outside cluster; with none, the embedded broker starts
 */
public record ServiceOptions(
    String host, int port, Path dataDir, Optional<String> kafka, Set<Role> roles) {
  public static final String DEFAULT_HOST = "127.0.0.1";
  public static final int DEFAULT_PORT = 8080;

  /** Every role on the embedded broker, on loopback. */
  public static ServiceOptions allInOne(int port, Path dataDir) {
    return new ServiceOptions(
        DEFAULT_HOST, port, dataDir, Optional.empty(), EnumSet.allOf(Role.class));
  }
}
