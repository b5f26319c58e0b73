package dev.evalsync.ingest.hosted;

import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.config.Section;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.sync.SyncRule;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Opens a stand-in's datasets as the configuration would, and syncs them. */
public record HostedFixture(HostedVendor vendor, Map<String, String> variables) {
  public HostedDataset open(String name) {
    Section empty =
        Section.read(Path.of("no-such-file.yml"), key -> new Secret(key, variables.get(key)));
    return vendor.locate(name, empty).open();
  }

  public HostedRowReader reader(Fields fields) {
    return new HostedRowReader(open("research"), new DatasetReader(fields));
  }

  /** The rows of the dataset "research". */
  public List<Example> read() {
    return reader(Fields.NONE).read().dataset().examples();
  }

  public HostedWriteBack.Result sync() {
    return sync(Fields.NONE, false);
  }

  public HostedWriteBack.Result sync(Fields fields, boolean dryRun) {
    HostedRowReader rows = reader(fields);
    return new HostedWriteBack(rows, row -> SyncRule.DEFAULT.apply(row).example())
        .run(rows.read(), dryRun, written -> true)
        .requireFinished();
  }
}
