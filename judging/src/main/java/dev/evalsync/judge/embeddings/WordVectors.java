package dev.evalsync.judge.embeddings;

import static java.util.Objects.requireNonNull;

import ai.djl.huggingface.tokenizers.Encoding;
import ai.djl.huggingface.tokenizers.HuggingFaceTokenizer;
import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import dev.evalsync.schemas.CannotFinishException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The bundled model's vector for each word of a sentence, which says what the word means there.
 * {@link MiniLm} gives only their average. It is safe to share.
 */
public final class WordVectors {
  private static final String MODEL = "/all-minilm-l6-v2-q";
  private static @Nullable WordVectors loaded;

  private final OrtEnvironment runtime = OrtEnvironment.getEnvironment();
  private final OrtSession model;
  private final HuggingFaceTokenizer tokenizer;

  private WordVectors() throws IOException, OrtException {
    runtime.setTelemetry(false);
    try (InputStream weights = open(".onnx");
        InputStream vocabulary = open("-tokenizer.json");
        OrtSession.SessionOptions options = new OrtSession.SessionOptions()) {
      // Answers are judged side by side, so one sentence needs no threads of its own.
      options.setIntraOpNumThreads(1);
      model = runtime.createSession(weights.readAllBytes(), options);
      tokenizer =
          HuggingFaceTokenizer.newInstance(
              vocabulary, Map.of("padding", "false", "maxLength", "256"));
    }
  }

  /** Loads the model at the first call, or throws {@link CannotFinishException}. */
  public static synchronized WordVectors bundled() {
    if (loaded == null) {
      loaded = NativeModel.load(WordVectors::new);
    }
    return loaded;
  }

  private static InputStream open(String ending) {
    return requireNonNull(WordVectors.class.getResourceAsStream(MODEL + ending));
  }

  /** One vector for each word. A word past the model's reach gets all zeros. */
  public float[][] of(List<String> words) {
    Encoding pieces = tokenizer.encode(words);
    try (OnnxTensor ids = tensor(pieces.getIds());
        OnnxTensor mask = tensor(pieces.getAttentionMask());
        OnnxTensor types = tensor(pieces.getTypeIds());
        OrtSession.Result result =
            model.run(Map.of("input_ids", ids, "attention_mask", mask, "token_type_ids", types))) {
      float[][] ofPieces = ((float[][][]) result.get(0).getValue())[0];
      float[][] ofWords = new float[words.size()][ofPieces[0].length];
      long[] wordOfPiece = pieces.getWordIds();
      for (int piece = 0; piece < ofPieces.length; piece++) {
        for (int i = 0; wordOfPiece[piece] >= 0 && i < ofPieces[piece].length; i++) {
          ofWords[(int) wordOfPiece[piece]][i] += ofPieces[piece][i];
        }
      }
      return ofWords;
    } catch (OrtException e) {
      throw new IllegalStateException(e);
    }
  }

  private OnnxTensor tensor(long[] values) throws OrtException {
    return OnnxTensor.createTensor(runtime, new long[][] {values});
  }
}
