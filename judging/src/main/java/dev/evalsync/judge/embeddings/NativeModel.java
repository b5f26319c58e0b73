package dev.evalsync.judge.embeddings;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import java.util.concurrent.Callable;

/** Loads what needs the native libraries of the bundled embedding model. */
final class NativeModel {
  private NativeModel() {}

  static <T> T load(Callable<T> loader) {
    // Without these, loading the tokenizer calls a cloud metadata address and a telemetry host.
    System.setProperty("ai.djl.offline", "true");
    System.setProperty("OPT_OUT_TRACKING", "true");
    try {
      return loader.call();
    } catch (Exception | LinkageError e) {
      String system = System.getProperty("os.name") + " " + System.getProperty("os.arch");
      throw new CannotFinishException(
          "The bundled embedding model can't be loaded on %s (%s). "
                  .formatted(system, Texts.rootMessage(e))
              + "It has no native library for Intel Macs, and needs writable home and temporary"
              + " folders. For semantic_similarity, name a server under embeddings: in"
              + " evalsync.yml.",
          e);
    }
  }
}
