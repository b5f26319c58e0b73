package dev.evalsync.catalog.gotemplate;

import dev.evalsync.catalog.gotemplate.Expression.Pipeline;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A part of a template's body. The linker replaces each {@link Action} and {@link Call}. */
sealed interface Node {
  record Text(String text, Position at) implements Node {}

  record Action(Pipeline pipeline) implements Node {}

  /** An action whose value is printed, with the context that it is escaped for. */
  record Print(Pipeline pipeline, Context context) implements Node {}

  enum Keyword {
    IF,
    WITH,
    RANGE
  }

  record Branch(Keyword keyword, Pipeline pipeline, List<Node> body, List<Node> otherwise)
      implements Node {}

  /** Leaves a range, or else goes on with its next item. */
  record Jump(boolean breaks, Position at) implements Node {}

  record Call(String name, @Nullable Pipeline argument, Position at) implements Node {}

  /**
   * A call with the callee's body, escaped for the place of the call. The body may hold this node.
   */
  record LinkedCall(Call call, List<Node> body) implements Node {}

  record ForeignCall(Callee.Foreign callee) implements Node {}
}
