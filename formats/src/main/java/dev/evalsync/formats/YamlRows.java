package dev.evalsync.formats;

import java.io.BufferedReader;
import java.util.List;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.SequenceNode;

/** A YAML list of rows, alone or under {@code examples}. */
final class YamlRows implements Format {
  @Override
  public void read(String file, BufferedReader text, Sink sink) {
    for (Node document : Yaml.compose(file, text)) {
      Node rows =
          document instanceof MappingNode map ? Yaml.child(map, "examples").orElse(map) : document;
      for (Node row : rows instanceof SequenceNode list ? list.getValue() : List.of(rows)) {
        sink.row(Yaml.toJson(file, row), Yaml.locate(file, row));
      }
    }
  }
}
