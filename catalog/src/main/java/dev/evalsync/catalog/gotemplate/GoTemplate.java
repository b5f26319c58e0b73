package dev.evalsync.catalog.gotemplate;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** A template that is ready to run, on any number of threads. */
public final class GoTemplate {
  private final List<Node> body;

  /** Links a template with all that it calls, or throws {@link TemplateException}. */
  public GoTemplate(Callee.Definition root, Function<String, Optional<Callee>> callees) {
    this.body = new Linker(callees).page(root);
  }

  /** Throws {@link TemplateException}. {@link Values} lists the types that data can have. */
  public String render(Object data, Host host) {
    return new Evaluator(data, host).render(body);
  }
}
