package dev.evalsync.formats.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.schemas.Secret;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SectionTest {
  @TempDir Path folder;

  private Section read(String yaml) throws IOException {
    return Section.read(
        Files.writeString(folder.resolve("a.yml"), yaml), name -> new Secret(name, null));
  }

  @Test
  void unknownKeyIsRefusedWithTheNearestKeyOrWithAllOfThem() throws IOException {
    Section root = read("git: {ulr: x}\nslack: {workspace: x}");
    assertThatThrownBy(() -> root.section("git").allow("url", "path"))
        .hasMessageEndingWith("a.yml: git.ulr is not a known key. Did you mean url?");
    assertThatThrownBy(() -> root.section("slack").allow("url", "path"))
        .hasMessageEndingWith("slack.workspace is not a known key. The keys are url, path.");
  }

  @Test
  void keysThatNothingReadBecomeWarnings() throws IOException {
    Section root = read("rules: [{name: a, topn: 1}]\nseo: true");
    Section rule = root.sections("rules").get(0);
    assertThat(rule.text("name")).contains("a");
    assertThat(rule.count("topN")).isEmpty();

    assertThat(root.warnings())
        .extracting(Section.Warning::message)
        .containsExactly(
            "seo is not a supported key, and is ignored.",
            "rules[0].topn is not a supported key, and is ignored. Did you mean topN?");
  }

  @Test
  void overridesApplyOnlyToTheirOwnViewAndAreChecked() throws IOException {
    Section plain = read("catalog: {site: {title: File}}").section("catalog");
    Map<String, String> overrides = Map.of("site.title", "Flag", "limit", "many");
    Section view = plain.withOverrides(key -> Optional.ofNullable(overrides.get(key)));

    assertThat(view.section("site").text("title")).contains("Flag");
    assertThat(plain.section("site").text("title")).contains("File");
    assertThatThrownBy(() -> view.count("limit")).hasMessageContaining("catalog.limit must be");
  }

  @Test
  void emptyItemInAListOfMappingsIsRefused() throws IOException {
    Section root = read("rules: [{}, null]");
    assertThatThrownBy(() -> root.sections("rules"))
        .hasMessageEndingWith("rules[1] must hold keys and values.");
  }

  @Test
  void onlyACommaListSplitsItsText() throws IOException {
    Section root = read("include: 'a, *.{md,csv}'");
    assertThat(root.commaList("include")).contains(List.of("a", "*.{md,csv}"));
    assertThat(root.texts("include")).containsExactly("a, *.{md,csv}");
    assertThat(root.commaList("exclude")).isEmpty();
  }
}
