name: evalsync
description: Score the checkout against the main branch's last good run, and comment on the pull request.
inputs:
  dataset:
    description: A configured dataset's name, or a path. Default, every dataset in evalsync.yml.
  working-directory:
    description: The folder that holds evalsync.yml.
    default: .
  max-regressions:
    description: How many rows may break since the baseline. Default, the gate's max_regressions.
  target:
    description: One of the configured targets.
  new-baseline:
    description: On the main branch, true compares with nothing, to accept what has changed.
    default: "false"
  token:
    description: Writes the comment.
    default: ${{ github.token }}
outputs:
  reports:
    description: The folder with junit.xml, report.md, report.html and report.json.
    value: ${{ runner.temp }}/evalsync-ci
runs:
  using: composite
  steps:
    - uses: actions/setup-java@v4
      with: {distribution: temurin, java-version: "17"}
    - id: keys
      shell: bash
      env:
        SUBJECT: ${{ inputs.working-directory }} ${{ inputs.dataset }} ${{ inputs.target }}
      run: |
        echo "build=$(sh "$GITHUB_ACTION_PATH/deploy/ci/install" --key)" >> "$GITHUB_OUTPUT"
        echo "baseline=evalsync-baseline-$(echo "$SUBJECT" | git hash-object --stdin)-" >> "$GITHUB_OUTPUT"
        rm -rf "$RUNNER_TEMP/evalsync-ci"
    - id: build
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/evalsync-home
        key: evalsync-${{ runner.os }}-${{ steps.keys.outputs.build }}
    - shell: bash
      run: |
        sh "$GITHUB_ACTION_PATH/deploy/ci/install" "$RUNNER_TEMP/evalsync-home"
        echo "$RUNNER_TEMP/evalsync-home/bin" >> "$GITHUB_PATH"
    # Saved before the run, so that a failed gate does not cost the build.
    - if: steps.build.outputs.cache-hit != 'true'
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/evalsync-home
        key: ${{ steps.build.outputs.cache-primary-key }}
    - id: baseline
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/evalsync-ci/baselines
        key: ${{ steps.keys.outputs.baseline }}${{ github.run_id }}-${{ github.run_attempt }}
        restore-keys: ${{ steps.keys.outputs.baseline }}
    - id: run
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        GITHUB_TOKEN: ${{ inputs.token }}
        DATASET: ${{ inputs.dataset }}
        MAX_REGRESSIONS: ${{ inputs.max-regressions }}
        TARGET: ${{ inputs.target }}
        NEW_BASELINE: ${{ inputs.new-baseline == 'true' && 'yes' || '' }}
      run: >-
        evalsync ci --dir "$RUNNER_TEMP/evalsync-ci" ${MAX_REGRESSIONS:+--max-regressions "$MAX_REGRESSIONS"}
        ${TARGET:+--target "$TARGET"} ${NEW_BASELINE:+--new-baseline} ${DATASET:+-- "$DATASET"}
    - if: ${{ !cancelled() && steps.run.outputs.baseline-changed == 'true' }}
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/evalsync-ci/baselines
        key: ${{ steps.baseline.outputs.cache-primary-key }}
