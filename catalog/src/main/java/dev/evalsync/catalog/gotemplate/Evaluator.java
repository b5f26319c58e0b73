package dev.evalsync.catalog.gotemplate;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One run of a linked template. Its depth, its work and its output are bounded. */
final class Evaluator {
  private static final int MAX_DEPTH = 500;
  private static final long MAX_STEPS = 10_000_000;

  /** A function's result costs one step for this many of its items or characters. */
  private static final int SIZE_OF_A_STEP = 64;

  private enum Flow {
    NEXT,
    BREAK,
    CONTINUE
  }

  private final Object root;
  private final Host host;
  private final StringBuilder out = new StringBuilder();

  // A stack of the variables in scope.
  private final List<String> names = new ArrayList<>();
  private final List<@Nullable Object> values = new ArrayList<>();
  private int depth;
  private long steps;

  Evaluator(Object root, Host host) {
    this.root = root;
    this.host = host;
  }

  String render(List<Node> body) {
    declare("$", root);
    run(body, root);
    return out.toString();
  }

  private Flow run(List<Node> nodes, @Nullable Object dot) {
    int scope = names.size();
    Flow flow = Flow.NEXT;
    depth++;
    for (int i = 0; i < nodes.size() && flow == Flow.NEXT; i++) {
      flow = run(nodes.get(i), dot);
    }
    depth--;
    leave(scope);
    return flow;
  }

  private Flow run(Node node, @Nullable Object dot) {
    if (node instanceof Node.Text text) {
      out.append(text.text());
    } else if (node instanceof Node.Print print) {
      print(print, dot);
    } else if (node instanceof Node.Action action) {
      pipeline(action.pipeline(), dot);
    } else if (node instanceof Node.Branch branch) {
      int scope = names.size();
      Flow flow = branch(branch, dot);
      leave(scope);
      return flow;
    } else if (node instanceof Node.Jump jump) {
      return jump.breaks() ? Flow.BREAK : Flow.CONTINUE;
    } else if (node instanceof Node.LinkedCall linked) {
      call(linked, dot);
    } else {
      out.append(((Node.ForeignCall) node).callee().html().apply(root));
    }
    return Flow.NEXT;
  }

  private void print(Node.Print print, @Nullable Object dot) {
    Position at = print.pipeline().at();
    String escaped = Escaper.escape(pipeline(print.pipeline(), dot), print.context());
    if (escaped.endsWith(Escaper.UNSAFE)) {
      host.warn(
          at,
          "A value is not safe in "
              + print.context().state().description
              + ", so "
              + Escaper.UNSAFE
              + " is printed in its place.");
    }
    out.append(escaped);
    spend(1, at);
  }

  private Flow branch(Node.Branch branch, @Nullable Object dot) {
    Object value = pipeline(branch.pipeline(), dot);
    if (branch.keyword() == Node.Keyword.RANGE) {
      return range(branch, value) ? Flow.NEXT : run(branch.otherwise(), dot);
    }
    return Values.isTrue(value)
        ? run(branch.body(), branch.keyword() == Node.Keyword.WITH ? value : dot)
        : run(branch.otherwise(), dot);
  }

  /** Returns whether there was anything to range over. */
  private boolean range(Node.Branch range, @Nullable Object value) {
    Position at = range.pipeline().at();
    List<?> keys = value instanceof Map<?, ?> map ? Values.keys(map) : null;
    long count;
    if (value == null || value instanceof List<?> || keys != null) {
      count = Values.length(value);
    } else if (Values.isInteger(value)) {
      count = ((Number) value).longValue();
    } else {
      throw at.error(
          "range needs a list, a map or a whole number, not " + Values.describe(value) + ".");
    }
    List<String> variables = range.pipeline().variables();
    for (int i = 0; i < count; i++) {
      spend(1, at);
      Object key = keys == null ? (Object) (long) i : keys.get(i);
      Object item =
          value instanceof Map<?, ?> map
              ? map.get(key)
              : value instanceof List<?> list ? list.get(i) : key;
      for (int v = 0; v < variables.size(); v++) {
        assign(variables.get(v), v == variables.size() - 1 ? item : key, at);
      }
      if (run(range.body(), item) == Flow.BREAK) {
        break;
      }
    }
    return count > 0;
  }

  private void call(Node.LinkedCall linked, @Nullable Object dot) {
    Node.Call call = linked.call();
    if (depth > MAX_DEPTH) {
      throw call.at().error("\"" + call.name() + "\" calls itself without end.");
    }
    spend(1, call.at());
    Object argument = call.argument() == null ? null : pipeline(call.argument(), dot);
    int scope = names.size();
    declare("$", argument);
    run(linked.body(), argument);
    leave(scope);
  }

  private @Nullable Object pipeline(Expression.Pipeline pipeline, @Nullable Object dot) {
    Object value = null;
    for (int i = 0; i < pipeline.commands().size(); i++) {
      Expression.Command command = pipeline.commands().get(i);
      List<Expression> arguments = command.arguments();
      if (i > 0) {
        arguments = new ArrayList<>(arguments);
        arguments.add(new Expression.Literal(value));
      }
      value = evaluate(command.head(), arguments, dot, command.at());
    }
    for (String variable : pipeline.variables()) {
      if (pipeline.declares()) {
        declare(variable, value);
      } else {
        assign(variable, value, pipeline.at());
      }
    }
    return value;
  }

  private @Nullable Object evaluate(
      Expression expression, List<Expression> arguments, @Nullable Object dot, Position at) {
    if (expression instanceof Expression.Members members) {
      return members(members, evaluateAll(arguments, dot, at), dot, at);
    } else if (expression instanceof Expression.Literal literal) {
      return literal.value();
    } else if (expression instanceof Expression.Variable variable) {
      return values.get(indexOf(variable.name(), at));
    } else if (expression instanceof Expression.Pipeline inner) {
      return pipeline(inner, dot);
    } else if (expression instanceof Expression.Named named) {
      return apply(named, evaluateAll(arguments, dot, at), at);
    } else if (expression instanceof Expression.ShortCircuit logic) {
      if (arguments.isEmpty()) {
        throw at.error("\"and\" and \"or\" need at least one argument.");
      }
      Object value = null;
      for (Expression argument : arguments) {
        value = evaluate(argument, List.of(), dot, at);
        if (Values.isTrue(value) == logic.stopsAt()) {
          break;
        }
      }
      return value;
    }
    return dot;
  }

  private List<@Nullable Object> evaluateAll(
      List<Expression> arguments, @Nullable Object dot, Position at) {
    List<@Nullable Object> results = new ArrayList<>(arguments.size());
    for (Expression argument : arguments) {
      results.add(evaluate(argument, List.of(), dot, at));
    }
    return results;
  }

  private @Nullable Object apply(
      Expression.Named named, List<@Nullable Object> arguments, Position at) {
    if ((named.name().equals("eq") || named.name().equals("ne"))
        && arguments.stream().noneMatch(Values::isText)) {
      arguments.replaceAll(argument -> argument == null ? null : host.identity(argument));
    }
    try {
      Object result = named.function().apply(arguments);
      int size =
          result instanceof List<?> list
              ? list.size()
              : result instanceof String || result instanceof Trusted
                  ? result.toString().length()
                  : 0;
      Values.checkSize(size);
      spend(1 + size / SIZE_OF_A_STEP, at);
      return result;
    } catch (IllegalArgumentException | ArithmeticException e) {
      throw at.error(named.name() + ": " + e.getMessage());
    }
  }

  private @Nullable Object members(
      Expression.Members members,
      List<@Nullable Object> arguments,
      @Nullable Object dot,
      Position at) {
    List<String> path = members.names();
    Object value = evaluate(members.of(), List.of(), dot, at);
    if (value == null) {
      host.warn(
          at,
          "."
              + path.get(0)
              + " is read from nothing. Does the call of this template lack its dot?");
      return null;
    }
    for (int i = 0; i < path.size(); i++) {
      boolean last = i == path.size() - 1;
      boolean inMap = value instanceof Map<?, ?>;
      try {
        value = host.member(value, path.get(i), last ? arguments : List.of(), at);
      } catch (IllegalArgumentException e) {
        throw at.error(String.valueOf(e.getMessage()));
      }
      if (value == null) {
        if (last || inMap) {
          return null;
        }
        throw at.error(
            ".%s is nil, so it has no .%s. Put this inside {{ with .%s }}."
                .formatted(path.get(i), path.get(i + 1), path.get(i)));
      }
    }
    return value;
  }

  private void spend(int cost, Position at) {
    steps += cost;
    if (steps > MAX_STEPS || out.length() > Values.MAX_SIZE) {
      throw at.error(
          "The template was stopped, as it runs or prints without end. Look at its ranges and at"
              + " templates that call themselves.");
    }
  }

  private void declare(String name, @Nullable Object value) {
    names.add(name);
    values.add(value);
  }

  private void assign(String name, @Nullable Object value, Position at) {
    values.set(indexOf(name, at), value);
  }

  private int indexOf(String variable, Position at) {
    int index = names.lastIndexOf(variable);
    if (index < 0) {
      throw at.error("The declaration of " + variable + " was skipped by an \"and\" or an \"or\".");
    }
    return index;
  }

  private void leave(int scope) {
    for (int i = names.size() - 1; i >= scope; i--) {
      names.remove(i);
      values.remove(i);
    }
  }
}
