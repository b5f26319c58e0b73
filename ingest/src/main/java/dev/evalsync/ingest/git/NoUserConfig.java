package dev.evalsync.ingest.git;

import org.eclipse.jgit.lib.Config;
import org.eclipse.jgit.storage.file.FileBasedConfig;
import org.eclipse.jgit.util.FS;
import org.eclipse.jgit.util.SystemReader;
import org.jspecify.annotations.Nullable;

/**
 * Hides the user's and the machine's git configuration from JGit, which can do so only for the
 * whole process. Otherwise a forgotten {@code sslVerify = false} or {@code hooksPath} would apply
 * here.
 */
final class NoUserConfig extends SystemReader.Delegate {
  private NoUserConfig(SystemReader real) {
    super(real);
  }

  static synchronized void install() {
    if (!(SystemReader.getInstance() instanceof NoUserConfig)) {
      SystemReader.setInstance(new NoUserConfig(SystemReader.getInstance()));
    }
  }

  @Override
  public FileBasedConfig openUserConfig(@Nullable Config parent, FS fs) {
    return new Empty(fs);
  }

  @Override
  public FileBasedConfig openSystemConfig(@Nullable Config parent, FS fs) {
    return new Empty(fs);
  }

  @Override
  public FileBasedConfig openJGitConfig(@Nullable Config parent, FS fs) {
    return new Empty(fs);
  }

  private static final class Empty extends FileBasedConfig {
    Empty(FS fs) {
      super(null, null, fs);
    }

    /** Gives the coarsest timestamp resolution. Without one, JGit spends seconds measuring it. */
    @Override
    public @Nullable String getString(String section, @Nullable String subsection, String name) {
      return section.equals("filesystem") && name.equals("timestampResolution")
          ? "2 seconds"
          : null;
    }

    @Override
    public void load() {}

    @Override
    public void save() {}

    @Override
    public boolean isOutdated() {
      return false;
    }
  }
}
