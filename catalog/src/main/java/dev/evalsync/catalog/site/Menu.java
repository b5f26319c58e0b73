package dev.evalsync.catalog.site;

import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.Entity;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The navigation menu, shortened in a large site to the entries around the current page. */
final class Menu {
  /** A site of up to this many entities shows them all, and no menu has a longer top level. */
  private static final int MAX_ENTRIES = 30;

  /** In a larger site, a branch shows this many of the current page's neighbours. */
  private static final int WINDOW = 9;

  /** One entry. It is {@code open} if it is the current page or one of its ancestors. */
  record Item(Entity entity, int depth, boolean current, boolean open) {}

  private final Entity home;
  private final boolean showAll;
  private final Map<Entity, List<Entity>> branches = new HashMap<>();
  private final Map<Entity, Integer> positions = new HashMap<>();

  Menu(Catalog catalog) {
    this.home = catalog.home();
    this.showAll = catalog.entities().size() <= MAX_ENTRIES;
    add(home);
  }

  /** The top level, by weight. */
  List<Entity> top() {
    return branches.getOrDefault(home, List.of());
  }

  List<Item> beside(Entity page) {
    List<Entity> trail = new ArrayList<>(page.ancestors());
    trail.add(page);
    List<Item> items = new ArrayList<>();
    list(home, 0, trail, items);
    return items;
  }

  private void add(Entity parent) {
    List<Entity> children = new ArrayList<>(parent.children());
    children.sort(
        Comparator.comparingLong(child -> child.weight() == 0 ? Long.MAX_VALUE : child.weight()));
    if (parent.equals(home) && children.size() > MAX_ENTRIES) {
      // Among many loose files, the sections must not be the ones that are cut off.
      children.sort(
          Comparator.comparing(child -> child.weight() == 0 && child.children().isEmpty()));
    }
    branches.put(parent, children);
    for (int i = 0; i < children.size(); i++) {
      positions.put(children.get(i), i);
      if (!children.get(i).children().isEmpty()) {
        add(children.get(i));
      }
    }
  }

  private void list(Entity parent, int depth, List<Entity> trail, List<Item> items) {
    List<Entity> children = branches.getOrDefault(parent, List.of());
    int room = children.size() <= MAX_ENTRIES || depth == 0 ? MAX_ENTRIES : WINDOW;
    int position =
        depth > 0 && depth + 1 < trail.size() ? positions.getOrDefault(trail.get(depth + 1), 0) : 0;
    int from = Math.max(0, Math.min(position - room / 2, children.size() - room));
    for (Entity child : children.subList(from, Math.min(children.size(), from + room))) {
      boolean open = trail.contains(child);
      items.add(new Item(child, depth, child.equals(trail.get(trail.size() - 1)), open));
      if (showAll || open) {
        list(child, depth + 1, trail, items);
      }
    }
  }
}
