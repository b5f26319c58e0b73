package dev.evalsync.catalog.output;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.model.Entity;
import dev.evalsync.catalog.model.Model;
import dev.evalsync.catalog.model.Slugify;
import dev.evalsync.catalog.model.Urls;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The JSON back end. */
final class DataFiles {
  private DataFiles() {}

  static void write(Model model, Sink sink) {
    Backends.Data settings = model.settings().backends().json();
    EntityJson json = new EntityJson(model, settings.fields(), settings.bodyAsInput());
    if (settings.combined()) {
      List<Entity> rows = model.entities().stream().filter(entity -> !entity.isAside()).toList();
      sink.write(settings.combinedFile(), Indented.json(json.of(rows)));
    }
    if (settings.perEntity()) {
      for (Entity entity : model.entities()) {
        String page = Urls.fileOf(entity.url());
        sink.write(
            page.substring(0, page.lastIndexOf('.')) + ".json", Indented.json(json.of(entity)));
      }
    }
    if (settings.perSection()) {
      Map<String, StringBuilder> files = new TreeMap<>();
      for (Entity entity : model.entities()) {
        Example row = entity.example();
        if (row != null && !entity.isAside()) {
          files
              .computeIfAbsent(fileName(model, entity.section()), name -> new StringBuilder())
              .append(Json.write(row.toJson()))
              .append('\n');
        }
      }
      files.forEach((name, lines) -> sink.write(name + ".jsonl", lines.toString()));
    }
  }

  static void writeSchemas(Model model, Path folder) throws IOException {
    Files.createDirectories(folder);
    for (Map.Entry<String, ObjectNode> schema : model.schemas().entrySet()) {
      Files.writeString(
          folder.resolve(fileName(model, schema.getKey()) + ".json"),
          Indented.json(schema.getValue()));
    }
  }

  private static String fileName(Model model, String section) {
    return section.isEmpty()
        ? "_root"
        : new Slugify(model.settings().passes().slugs()).name(section);
  }
}
