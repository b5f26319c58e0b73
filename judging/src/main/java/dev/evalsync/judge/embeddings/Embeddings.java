package dev.evalsync.judge.embeddings;

import java.util.List;

/** Turns texts into vectors whose angle says how alike the texts are. It is safe to share. */
public interface Embeddings {
  /** One vector for each text, in the same order. No text may be blank. */
  List<float[]> embed(List<String> texts);

  /** From -1 to 1, where 1 is the same meaning. */
  static double cosine(float[] a, float[] b) {
    double dot = 0;
    double squaresA = 0;
    double squaresB = 0;
    for (int i = 0; i < a.length; i++) {
      dot += a[i] * b[i];
      squaresA += a[i] * a[i];
      squaresB += b[i] * b[i];
    }
    return dot == 0 ? 0 : Math.max(-1, Math.min(1, dot / Math.sqrt(squaresA * squaresB)));
  }
}
