package dev.evalsync.catalog.gotemplate;

import java.util.List;
import java.util.function.Function;

/** What {@code {{ template "name" }}} can call. */
public sealed interface Callee {
  /** A file's own text, or the body of a {@code define} or a {@code block}. */
  final class Definition implements Callee {
    final List<Node> body;
    final Position at;

    Definition(List<Node> body, Position at) {
      this.body = body;
      this.at = at;
    }

    /** Whether it holds nothing but white space and comments. */
    public boolean isBlank() {
      return body.stream()
          .allMatch(node -> node instanceof Node.Text text && text.text().isBlank());
    }
  }

  /**
   * HTML that is made by other means, and can only stand between tags.
   *
   * @param html is given the data that the outermost template was run with
   */
  record Foreign(Function<Object, String> html) implements Callee {}
}
