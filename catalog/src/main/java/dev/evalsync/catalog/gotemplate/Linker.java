package dev.evalsync.catalog.gotemplate;

import dev.evalsync.catalog.gotemplate.Callee.Definition;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * Finds the context of every printed value before a template runs, and resolves its calls. A
 * template that is called in several contexts is linked once for each.
 */
final class Linker {
  private static final int MAX_DEPTH = 400;

  private record Key(Definition definition, Context start) {}

  /** A linked body, and the context at its end. */
  private static final class Linked {
    final List<Node> body = new ArrayList<>();
    Context end;
    boolean reused;

    Linked(Context expectedEnd) {
      end = expectedEnd;
    }
  }

  private final Function<String, Optional<Callee>> callees;
  private final Map<Key, Linked> linked = new HashMap<>();
  private List<Context> jumps = new ArrayList<>();
  private Context context = Context.TEXT;
  private int depth;

  Linker(Function<String, Optional<Callee>> callees) {
    this.callees = callees;
  }

  List<Node> page(Definition root) {
    List<Node> body = definition(root);
    if (context.state() != Context.State.TEXT) {
      throw root.at.error(
          "This template ends inside " + context.state().description + ". Close it.");
    }
    return body;
  }

  private List<Node> definition(Definition definition) {
    Key key = new Key(definition, context);
    Linked known = linked.get(key);
    if (known != null) {
      known.reused = true;
      context = known.end;
      return known.body;
    }
    Set<Key> before = Set.copyOf(linked.keySet());
    for (int attempt = 0; attempt < 2; attempt++) {
      // A recursive call is taken to end where the last attempt did, or at first where it begins.
      Linked result = new Linked(context);
      linked.put(key, result);
      context = key.start();
      result.body.addAll(nodes(definition.body, definition.at));
      if (!result.reused || context.equals(result.end)) {
        result.end = context;
        return result.body;
      }
      linked.keySet().retainAll(before);
    }
    throw definition.at.error(
        "This template calls itself, and ends in another context each time, so it can't be"
            + " escaped.");
  }

  private List<Node> nodes(List<Node> nodes, Position at) {
    if (++depth > MAX_DEPTH) {
      throw at.error("Templates and actions are nested more than " + MAX_DEPTH + " deep here.");
    }
    List<Node> result = new ArrayList<>();
    for (Node node : nodes) {
      result.add(node(node));
    }
    depth--;
    return result;
  }

  private Node node(Node node) {
    if (node instanceof Node.Text text) {
      HtmlScanner.Result scanned = HtmlScanner.scan(text, context);
      context = scanned.end();
      return new Node.Text(scanned.text(), text.at());
    } else if (node instanceof Node.Action action && action.pipeline().variables().isEmpty()) {
      return print(action.pipeline());
    } else if (node instanceof Node.Branch branch) {
      return branch(branch);
    } else if (node instanceof Node.Call call) {
      return call(call);
    } else if (node instanceof Node.Jump) {
      jumps.add(context);
    }
    return node;
  }

  private Node print(Expression.Pipeline pipeline) {
    Context place = context.forValue();
    if (place.urlPart() == Context.UrlPart.UNKNOWN) {
      throw pipeline
          .at()
          .error(
              "This value can't be escaped, because the branches before it end in different parts"
                  + " of a URL. Move it into them.");
    }
    if (place.state() == Context.State.DOCUMENT) {
      throw pipeline.at().error("A value can't be escaped for a srcdoc attribute. Use src.");
    }
    context = place.afterValue();
    return new Node.Print(pipeline, place);
  }

  private Node branch(Node.Branch branch) {
    Position at = branch.pipeline().at();
    Context start = context;
    List<Node> body =
        branch.keyword() == Node.Keyword.RANGE ? loop(branch.body(), at) : nodes(branch.body(), at);
    Context afterBody = context;
    context = start;
    List<Node> otherwise = nodes(branch.otherwise(), at);
    join(afterBody, at);
    return new Node.Branch(branch.keyword(), branch.pipeline(), body, otherwise);
  }

  private List<Node> loop(List<Node> nodes, Position at) {
    List<Context> outerJumps = jumps;
    jumps = new ArrayList<>();
    Context start = context;
    List<Node> body = nodes(nodes, at);
    jumps.forEach(jump -> join(jump, at));
    if (!context.equals(start)) {
      // The second round begins where the first one ends.
      Context afterFirst = context;
      nodes(nodes, at);
      join(afterFirst, at);
    }
    jumps = outerJumps;
    return body;
  }

  private void join(Context other, Position at) {
    Optional<Context> joined = context.join(other);
    if (joined.isEmpty()) {
      throw at.error(
          "What follows can't be escaped, because one way through this action ends in %s and another in %s. Close each tag and quote in the branch that opens it."
              .formatted(other.state().description, context.state().description));
    }
    context = joined.get();
  }

  private Node call(Node.Call call) {
    Callee callee =
        callees
            .apply(call.name())
            .orElseThrow(() -> call.at().error("There is no template \"" + call.name() + "\"."));
    if (callee instanceof Definition definition) {
      return new Node.LinkedCall(call, definition(definition));
    }
    if (context.state() != Context.State.TEXT) {
      throw call.at()
          .error(
              "\"%s\" is not a Go template, so it can't be escaped for %s. Call it between tags."
                  .formatted(call.name(), context.state().description));
    }
    return new Node.ForeignCall((Callee.Foreign) callee);
  }
}
