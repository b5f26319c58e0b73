package dev.evalsync.app.service;

import dev.evalsync.ingest.ChangeLog;

/** Starts Slack intake. */
final class SlackWiring {
  private SlackWiring() {}

  static void start(Wiring wiring, ChangeLog log) {}
}
