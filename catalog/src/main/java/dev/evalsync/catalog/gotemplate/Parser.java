package dev.evalsync.catalog.gotemplate;

import dev.evalsync.catalog.gotemplate.Callee.Definition;
import dev.evalsync.catalog.gotemplate.Expression.Command;
import dev.evalsync.catalog.gotemplate.Expression.Pipeline;
import dev.evalsync.catalog.gotemplate.Token.Kind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Builds the syntax tree of one file, and checks that its variables and functions exist. */
final class Parser {
  private static final int MAX_NESTING = 200;

  private final List<Token> tokens;
  private final Map<String, TemplateFunction> functions;
  private final Map<String, Definition> defines = new HashMap<>();
  private final Map<String, Definition> blocks = new HashMap<>();
  private List<String> variables = new ArrayList<>(List.of("$"));
  private int index;
  private int nesting;
  private int loops;

  Parser(List<Token> tokens, Map<String, TemplateFunction> functions) {
    this.tokens = tokens;
    this.functions = functions;
  }

  TemplateFile file() {
    List<Node> body = nodes();
    if (peek().kind() != Kind.END_OF_FILE) {
      throw peek()
          .at()
          .error("This {{ " + peek().text() + " }} belongs to no if, range, with or define.");
    }
    return new TemplateFile(new Definition(body, tokens.get(0).at()), defines, blocks);
  }

  /** Reads up to the end of the file, or to the keyword of an {@code else} or an {@code end}. */
  private List<Node> nodes() {
    List<Node> nodes = new ArrayList<>();
    while (peek().kind() != Kind.END_OF_FILE) {
      Token token = next();
      if (token.kind() == Kind.TEXT) {
        nodes.add(new Node.Text(token.text(), token.at()));
      } else if (peek().is("end") || peek().is("else")) {
        break;
      } else if (accept("define")) {
        if (nesting > 0) {
          throw token
              .at()
              .error(
                  "A define can't stand inside another action. Is an {{ end }} missing above it?");
        }
        String name = templateName();
        close();
        define(defines, name, token.at());
      } else {
        nodes.add(action(token.at()));
      }
    }
    return nodes;
  }

  private Node action(Position at) {
    Token first = peek();
    if (first.is("if") || first.is("with") || first.is("range")) {
      return branch();
    }
    if (accept("break") || accept("continue")) {
      if (loops == 0) {
        throw at.error("{{ " + first.text() + " }} can only stand inside a range.");
      }
      close();
      return new Node.Jump(first.is("break"), at);
    }
    if (accept("template") || accept("block")) {
      String name = templateName();
      Pipeline argument = first.is("template") && peek().kind() == Kind.CLOSE ? null : pipeline(1);
      close();
      if (first.is("block")) {
        define(blocks, name, at);
      }
      return new Node.Call(name, argument, at);
    }
    Node action = new Node.Action(pipeline(1));
    close();
    return action;
  }

  private void define(Map<String, Definition> known, String name, Position at) {
    List<String> outerVariables = variables;
    int outerLoops = loops;
    variables = new ArrayList<>(List.of("$"));
    loops = 0;
    enter(at);
    Definition definition = new Definition(nodes(), at);
    end(at);
    nesting--;
    variables = outerVariables;
    loops = outerLoops;
    Definition earlier = known.get(name);
    if (earlier == null || earlier.isBlank()) {
      known.put(name, definition);
    } else if (!definition.isBlank()) {
      throw at.error("\"" + name + "\" is already defined on line " + earlier.at.line() + ".");
    }
  }

  private Node branch() {
    Token keyword = next();
    int range = keyword.is("range") ? 1 : 0;
    int outerVariables = variables.size();
    enter(keyword.at());
    Pipeline pipeline = pipeline(1 + range);
    close();
    int ownVariables = variables.size();
    loops += range;
    List<Node> body = nodes();
    loops -= range;
    variables.subList(ownVariables, variables.size()).clear();
    List<Node> otherwise = List.of();
    if (!accept("else")) {
      end(keyword.at());
    } else if (peek().is("if") || peek().is("with")) {
      otherwise = List.of(branch());
    } else {
      close();
      otherwise = nodes();
      end(keyword.at());
    }
    nesting--;
    variables.subList(outerVariables, variables.size()).clear();
    return new Node.Branch(
        Node.Keyword.valueOf(keyword.text().toUpperCase(Locale.ROOT)), pipeline, body, otherwise);
  }

  private Pipeline pipeline(int mostVariables) {
    Position at = peek().at();
    List<Token> names = new ArrayList<>();
    if (peek().kind() == Kind.VARIABLE
        && Stream.of(":=", "=", ",").anyMatch(tokens.get(index + 1)::is)) {
      do {
        names.add(expect(Kind.VARIABLE));
      } while (names.size() < mostVariables && accept(","));
      if (!peek().is(":=") && !peek().is("=")) {
        throw unexpected(peek());
      }
    }
    boolean declares = !names.isEmpty() && next().is(":=");
    List<Command> commands = new ArrayList<>();
    do {
      commands.add(command(!commands.isEmpty()));
    } while (accept("|") && peek().kind() != Kind.CLOSE);
    for (Token name : names) {
      if (declares) {
        variables.add(name.text());
      } else {
        variable(name);
      }
    }
    return new Pipeline(names.stream().map(Token::text).toList(), declares, commands, at);
  }

  private Command command(boolean piped) {
    Token first = peek();
    if (first.is("nil")) {
      throw first.at().error("nil can only be an argument.");
    }
    Expression head = operand();
    List<Expression> arguments = new ArrayList<>();
    while (peek().kind() != Kind.CLOSE && !peek().is("|") && !peek().is(")")) {
      if (!peek().spaced()) {
        throw unexpected(peek());
      }
      arguments.add(operand());
    }
    boolean callable =
        head instanceof Expression.Named
            || head instanceof Expression.ShortCircuit
            || head instanceof Expression.Members;
    if (!callable && (piped || !arguments.isEmpty())) {
      throw first.at().error(first.text() + " is not a function, so it takes no arguments.");
    }
    return new Command(head, arguments, first.at());
  }

  private Expression operand() {
    List<String> names = new ArrayList<>();
    Token first = next();
    if (first.kind() == Kind.FIELD) {
      names.add(first.text().substring(1));
    }
    Expression term = names.isEmpty() ? term(first) : new Expression.Dot();
    while (peek().kind() == Kind.FIELD && !peek().spaced()) {
      if (first.is(".") || term instanceof Expression.Literal) {
        throw unexpected(peek());
      }
      names.add(next().text().substring(1));
    }
    return names.isEmpty() ? term : new Expression.Members(term, names);
  }

  private Expression term(Token token) {
    if (token.is("(")) {
      enter(token.at());
      Pipeline inner = pipeline(1);
      if (!accept(")")) {
        throw token.at().error("This ( is never closed.");
      }
      nesting--;
      return inner;
    }
    if (token.is(".")) {
      return new Expression.Dot();
    }
    return switch (token.kind()) {
      case LITERAL -> new Expression.Literal(token.value());
      case VARIABLE -> variable(token);
      case WORD -> word(token);
      default -> throw unexpected(token);
    };
  }

  private Expression word(Token word) {
    String name = word.text();
    return switch (name) {
      case "true", "false" -> new Expression.Literal(word.is("true"));
      case "nil" -> new Expression.Literal(null);
      case "and", "or" -> new Expression.ShortCircuit(word.is("or"));
      default -> {
        TemplateFunction function = functions.getOrDefault(name, Builtins.ALL.get(name));
        if (function == null) {
          throw word.at().error("There is no function \"" + name + "\".");
        }
        yield new Expression.Named(name, function);
      }
    };
  }

  private Expression variable(Token name) {
    if (!variables.contains(name.text())) {
      throw name.at().error("There is no variable " + name.text() + " here. Declare it with :=.");
    }
    return new Expression.Variable(name.text());
  }

  private String templateName() {
    Token token = next();
    if (token.value() instanceof String name) {
      return name;
    }
    throw token.at().error("A template's name must stand in double quotes.");
  }

  private void enter(Position at) {
    if (++nesting > MAX_NESTING) {
      throw at.error("This is nested more than " + MAX_NESTING + " deep.");
    }
  }

  private void end(Position opened) {
    if (peek().kind() == Kind.END_OF_FILE) {
      throw opened.error("This action has no {{ end }}.");
    }
    if (!accept("end")) {
      throw unexpected(peek());
    }
    close();
  }

  private void close() {
    expect(Kind.CLOSE);
  }

  private Token expect(Kind kind) {
    if (peek().kind() != kind) {
      throw unexpected(peek());
    }
    return next();
  }

  private boolean accept(String word) {
    boolean found = peek().is(word);
    index += found ? 1 : 0;
    return found;
  }

  private Token peek() {
    return tokens.get(index);
  }

  private Token next() {
    return tokens.get(index++);
  }

  private static TemplateException unexpected(Token token) {
    return token
        .at()
        .error(
            token.kind() == Kind.CLOSE
                ? "A value is missing before }}."
                : "Unexpected \"" + token.text() + "\".");
  }
}
