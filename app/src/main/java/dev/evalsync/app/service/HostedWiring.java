package dev.evalsync.app.service;

import dev.evalsync.ingest.ChangeLog;

/** Starts what LangSmith and Langfuse datasets have beside their source. */
final class HostedWiring {
  private HostedWiring() {}

  static void start(Wiring wiring, ChangeLog log) {}
}
