package dev.evalsync.catalog.duplicates;

import java.util.List;

/** Turns texts into vectors whose cosine says how close they are in meaning. */
public interface Embedder {
  /** One vector for each text, in their order. */
  List<float[]> embed(List<String> texts);
}
