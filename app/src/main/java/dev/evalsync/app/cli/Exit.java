package dev.evalsync.app.cli;

/** The exit codes. An interrupt gives 130 by itself. */
public final class Exit {
  public static final int FINE = 0;
  public static final int FINDINGS = 1;
  public static final int WRONG_INPUT = 2;
  public static final int COULD_NOT_FINISH = 3;

  private Exit() {}
}
