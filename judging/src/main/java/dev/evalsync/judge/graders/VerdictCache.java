package dev.evalsync.judge.graders;

import java.util.Optional;

/** Keeps an LLM judge's verdicts, so that none is paid for twice. It is safe to share. */
public interface VerdictCache extends AutoCloseable {
  /** Keeps nothing. */
  VerdictCache NONE =
      new VerdictCache() {
        @Override
        public Optional<Grade.Scored> get(String key) {
          return Optional.empty();
        }

        @Override
        public void put(String key, Grade.Scored verdict) {}

        @Override
        public void close() {}
      };

  /** {@code key} is a SHA-256 in hex. */
  Optional<Grade.Scored> get(String key);

  void put(String key, Grade.Scored verdict);

  @Override
  void close();
}
