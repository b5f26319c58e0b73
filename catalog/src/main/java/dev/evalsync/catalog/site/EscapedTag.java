package dev.evalsync.catalog.site;

import io.pebbletemplates.pebble.extension.NodeVisitor;
import io.pebbletemplates.pebble.lexer.Token;
import io.pebbletemplates.pebble.lexer.TokenStream;
import io.pebbletemplates.pebble.node.AbstractRenderableNode;
import io.pebbletemplates.pebble.node.BodyNode;
import io.pebbletemplates.pebble.node.RenderableNode;
import io.pebbletemplates.pebble.node.RootNode;
import io.pebbletemplates.pebble.parser.ExpressionParser;
import io.pebbletemplates.pebble.parser.Parser;
import io.pebbletemplates.pebble.parser.StoppingCondition;
import io.pebbletemplates.pebble.template.EvaluationContextImpl;
import io.pebbletemplates.pebble.template.PebbleTemplateImpl;
import io.pebbletemplates.pebble.tokenParser.TokenParser;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Pebble's escaper does not look inside {@code cache} and {@code embed}, so text printed there
 * would become markup. This wraps such a tag, and leads the escaper to the bodies that the tag
 * parses.
 */
record EscapedTag(TokenParser tag) implements TokenParser {
  @Override
  public String getTag() {
    return tag.getTag();
  }

  @Override
  public RenderableNode parse(Token token, Parser parser) {
    List<BodyNode> bodies = new ArrayList<>();
    RenderableNode node = tag.parse(token, new Recording(parser, bodies));
    return new AbstractRenderableNode(token.getLineNumber()) {
      @Override
      public void render(PebbleTemplateImpl self, Writer out, EvaluationContextImpl context)
          throws IOException {
        node.render(self, out, context);
      }

      @Override
      public void accept(NodeVisitor visitor) {
        bodies.forEach(body -> body.accept(visitor));
      }
    };
  }

  private record Recording(Parser parser, List<BodyNode> bodies) implements Parser {
    @Override
    public BodyNode subparse(@Nullable StoppingCondition end) {
      BodyNode body = parser.subparse(end);
      bodies.add(body);
      return body;
    }

    @Override
    public BodyNode subparse() {
      return subparse(null);
    }

    @Override
    public RootNode parse(TokenStream stream) {
      return parser.parse(stream);
    }

    @Override
    public TokenStream getStream() {
      return parser.getStream();
    }

    @Override
    public ExpressionParser getExpressionParser() {
      return parser.getExpressionParser();
    }

    @Override
    public String peekBlockStack() {
      return parser.peekBlockStack();
    }

    @Override
    public String popBlockStack() {
      return parser.popBlockStack();
    }

    @Override
    public void pushBlockStack(String name) {
      parser.pushBlockStack(name);
    }
  }
}
