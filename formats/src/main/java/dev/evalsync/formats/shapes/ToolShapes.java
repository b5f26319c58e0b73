package dev.evalsync.formats.shapes;

import dev.evalsync.formats.columns.ToolShape;
import java.util.List;

/** The list of tool shapes. */
public final class ToolShapes {
  /** In the order in which they see a row. */
  public static final List<ToolShape> ALL =
      List.of(
          new OpenAiShape(),
          new MatchspecShape(),
          new PromptfooShape(),
          new DeepEvalShape(),
          new RagasShape(),
          new AlpacaShape(),
          new MtBenchShape(),
          new MmluShape());

  private ToolShapes() {}
}
