package dev.evalsync.catalog.output;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.catalog.config.CatalogConfig;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.CatalogCompiler;
import dev.evalsync.formats.config.Section;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SitemapTest {
  @Test
  void tooManyAddressesAreSplitUnderAnIndex(@TempDir Path folder) throws IOException {
    for (String name : List.of("a", "b", "c", "d")) {
      Files.writeString(folder.resolve(name + ".md"), "Text");
    }
    JsonNode keys =
        Json.parse("{\"input\":{\"dir\":\".\"},\"site\":{\"url\":\"https://example.com/x\"}}");
    Catalog catalog =
        CatalogCompiler.compile(
            new CatalogConfig(
                    Section.read(folder.resolve("c.yml"), name -> new Secret(name, null))
                        .withKeys(keys),
                    Map.of())
                .settings(),
            Instant.EPOCH);
    Map<String, List<String>> files = new TreeMap<>();
    FileSink sink =
        (file, text) ->
            files.put(
                file,
                Pattern.compile("<(url|sitemap)><loc>https://example.com/x(.*?)</loc>")
                    .matcher(text)
                    .results()
                    .map(found -> found.group(1) + " " + found.group(2))
                    .toList());

    Sitemap.write(catalog, 5, sink);
    assertThat(files).containsOnlyKeys("sitemap.xml");

    Sitemap.write(catalog, 3, sink);
    assertThat(files)
        .isEqualTo(
            Map.of(
                "sitemap.xml", List.of("sitemap /sitemap-1.xml", "sitemap /sitemap-2.xml"),
                "sitemap-1.xml", List.of("url /", "url /a/", "url /b/"),
                "sitemap-2.xml", List.of("url /c/", "url /d/")));
  }
}
