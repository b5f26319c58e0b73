package dev.evalsync.catalog.model;

import java.util.ArrayList;
import java.util.List;

/** A tag, a category or a series. */
public final class Term {
  final String name;
  final List<Entity> members = new ArrayList<>();
  String slug = "";
  String url = "";

  Term(String name) {
    this.name = name;
  }

  public String name() {
    return name;
  }

  public String slug() {
    return slug;
  }

  /** Empty when it has no page. */
  public String url() {
    return url;
  }

  public List<Entity> members() {
    return members;
  }

  @Override
  public String toString() {
    return name;
  }
}
