package dev.evalsync.ingest.reply;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.URLEncoder;
import java.util.function.Supplier;

/** The URLs of the dashboard's pages, for replies that link to them. */
public record DashboardLinks(Supplier<URI> site) {
  public String dataset(String dataset) {
    return root() + "/datasets/" + dataset;
  }

  public String row(String dataset, String id) {
    return dataset(dataset) + "/row?id=" + URLEncoder.encode(id, UTF_8);
  }

  public String run(String run) {
    return root() + "/runs/" + run;
  }

  private String root() {
    return site.get().toString().replaceFirst("/+$", "");
  }
}
