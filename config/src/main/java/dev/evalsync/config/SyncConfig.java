package dev.evalsync.config;

import dev.evalsync.formats.config.Section;
import dev.evalsync.sync.SyncRule;
import java.util.List;

/** {@code sync:}. */
public record SyncConfig(SyncRule rule) {
  static final List<String> ROOT_KEYS = List.of("sync");

  static SyncConfig read(Section root) {
    Section sync = root.section("sync").allow("default_failure_mode");
    return new SyncConfig(
        sync.text("default_failure_mode")
            .filter(mode -> !mode.isBlank())
            .map(SyncRule::new)
            .orElse(SyncRule.DEFAULT));
  }
}
