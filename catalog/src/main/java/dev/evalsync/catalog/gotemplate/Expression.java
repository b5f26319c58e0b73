package dev.evalsync.catalog.gotemplate;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What stands between the braces and has a value. */
sealed interface Expression {
  record Literal(@Nullable Object value) implements Expression {}

  record Dot() implements Expression {}

  record Variable(String name) implements Expression {}

  /** Fields or methods one after another, as in {@code $page.Date.Year}. */
  record Members(Expression of, List<String> names) implements Expression {}

  record Named(String name, TemplateFunction function) implements Expression {}

  /** {@code and} and {@code or}, which evaluate no more arguments than they need. */
  record ShortCircuit(boolean stopsAt) implements Expression {}

  /**
   * @param declares true for {@code :=}, and false for {@code =} or when there are no variables
   */
  record Pipeline(List<String> variables, boolean declares, List<Command> commands, Position at)
      implements Expression {}

  /** One stage of a pipeline. */
  record Command(Expression head, List<Expression> arguments, Position at) {}
}
