package dev.evalsync.judge.embeddings;

import dev.evalsync.schemas.Texts;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.model.embedding.onnx.allminilml6v2q.AllMiniLmL6V2QuantizedEmbeddingModel;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The bundled all-MiniLM-L6-v2 model, for English. It is loaded at the first call, which takes
 * about two seconds. Its vectors have 384 numbers and length 1; a blank text gets all zeros.
 */
public final class MiniLm implements Embeddings {
  private static final int DIMENSIONS = 384;
  // The model was trained on short texts, and its time grows with their length.
  private static final int MAX_CHARACTERS = 8_000;
  // The library fails on a text with no token, and only these characters make one.
  private static final Pattern TOKEN = Pattern.compile("[\\p{L}\\p{N}\\p{P}\\p{S}&&[^\\uFFFD]]");

  private @Nullable EmbeddingModel model;

  @Override
  public List<float[]> embed(List<String> texts) {
    return texts.stream().map(text -> vector(Texts.shorten(text.strip(), MAX_CHARACTERS))).toList();
  }

  private float[] vector(String text) {
    return TOKEN.matcher(text).find()
        ? model().embed(text).content().vector()
        : new float[DIMENSIONS];
  }

  private synchronized EmbeddingModel model() {
    if (model == null) {
      model = NativeModel.load(() -> new AllMiniLmL6V2QuantizedEmbeddingModel(Runnable::run));
    }
    return model;
  }
}
