package dev.evalsync.dashboard.pages;

import static java.util.Objects.requireNonNullElse;

import io.javalin.http.Context;
import java.util.Map;

/** Gathers what one template shows. */
interface PageModel {
  Map<String, Object> model(Context request);

  /** A query parameter; one that is absent is empty. */
  static String parameter(Context request, String name) {
    return requireNonNullElse(request.queryParam(name), "");
  }
}
