package dev.evalsync.service;

/** A part of the service that can run in a process of its own. */
public enum Role {
  INGEST,
  SYNC,
  JUDGE,
  DASHBOARD
}
