package dev.evalsync.catalog.output;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.Entity;
import dev.evalsync.catalog.model.Slugifier;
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

  static void write(Catalog catalog, FileSink sink) {
    Backends.Data settings = catalog.settings().backends().json();
    EntityJson json = new EntityJson(catalog, settings.fields(), settings.bodyAsInput());
    if (settings.combined()) {
      List<Entity> rows =
          catalog.entities().stream().filter(entity -> !entity.isOutsideDataset()).toList();
      sink.write(settings.combinedFile(), Json.writeIndented(json.of(rows)));
    }
    if (settings.perEntity()) {
      for (Entity entity : catalog.entities()) {
        String page = Urls.fileOf(entity.url());
        sink.write(
            page.substring(0, page.lastIndexOf('.')) + ".json",
            Json.writeIndented(json.of(entity)));
      }
    }
    if (settings.perSection()) {
      Map<String, StringBuilder> files = new TreeMap<>();
      for (Entity entity : catalog.entities()) {
        Example row = entity.example();
        if (row != null && !entity.isOutsideDataset()) {
          files
              .computeIfAbsent(fileName(catalog, entity.section()), name -> new StringBuilder())
              .append(Json.write(row.toJson()))
              .append('\n');
        }
      }
      files.forEach((name, lines) -> sink.write(name + ".jsonl", lines.toString()));
    }
  }

  static void writeSchemas(Catalog catalog, Path folder) throws IOException {
    Files.createDirectories(folder);
    for (Map.Entry<String, ObjectNode> schema : catalog.schemas().entrySet()) {
      Files.writeString(
          folder.resolve(fileName(catalog, schema.getKey()) + ".json"),
          Json.writeIndented(schema.getValue()));
    }
  }

  private static String fileName(Catalog catalog, String section) {
    return section.isEmpty()
        ? "_root"
        : new Slugifier(catalog.settings().passes().slugs()).name(section);
  }
}
