package dev.evalsync.judge.targets;

import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.schemas.runs.TestedVersion;
import java.util.Optional;

/** A chat target's system message or prompt, which can differ from commit to commit. */
public interface PromptText {
  String at(Optional<TestedVersion> version);

  static PromptText of(String text) {
    return version -> text;
  }

  /** The file as the commit under test has it, and otherwise as it was on disk at the start. */
  static PromptText ofFile(String path, Optional<String> onDisk) {
    return version ->
        version
            .flatMap(tested -> tested.prompt(path))
            .or(() -> onDisk)
            .orElseThrow(
                () ->
                    CallFailedException.ofRow(
                        "missing_prompt",
                        "The target's " + path + " has not been read from the repository yet."));
  }
}
