package dev.evalsync.formats.shapes;

import dev.evalsync.formats.columns.ToolShape;
import dev.evalsync.formats.promptfoo.PromptfooShape;
import java.util.List;

/** The list of tool shapes. */
public final class ToolShapes {
  /**
   * In the order in which they see a row. The last three hold what several tools have in common.
   */
  public static final List<ToolShape> ALL =
      List.of(
          new OpenAiShape(),
          new MatchspecShape(),
          new PromptfooShape(),
          new AdkShape(),
          new BedrockShape(),
          new MlflowShape(),
          new AzureShape(),
          new DeepEvalShape(),
          new RagasShape(),
          new AlpacaShape(),
          new MtBenchShape(),
          new MmluShape(),
          new RecordedReplies(),
          new ExpectedTools(),
          new RetrievedContext());

  private ToolShapes() {}
}
