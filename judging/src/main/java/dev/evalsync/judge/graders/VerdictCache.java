package dev.evalsync.judge.graders;

import java.util.Optional;

/** Keeps an LLM judge's verdicts, so that none is paid for twice. It is safe to share. */
public interface VerdictCache extends AutoCloseable {
  /** Keeps nothing. */
  VerdictCache NONE = new VerdictCache() {};

  /** {@code key} is a SHA-256 in hex. */
  default Optional<Grade.Scored> get(String key) {
    return Optional.empty();
  }

  default void put(String key, Grade.Scored verdict) {}

  @Override
  default void close() {}
}
