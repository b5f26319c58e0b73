package dev.evalsync.app.cli;

/** Runs an action if the process is told to end, as by Ctrl-C, before this is closed. */
public final class OnInterrupt implements AutoCloseable {
  private final Thread hook;

  public OnInterrupt(Runnable action) {
    hook = new Thread(action, "evalsync-interrupt");
    Runtime.getRuntime().addShutdownHook(hook);
  }

  @Override
  public void close() {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException e) {
      // The process is ending, and the action runs.
    }
  }
}
