# Copy to .github/workflows/evals.yml. In place of OWNER/evalsync@VERSION, name a copy of evalsync on GitHub, and in
# place of "research", your dataset. Add the steps that your agent needs before that one. See docs/guides/pull-requests.md.
name: evals
on:
  pull_request:
  push: {branches: [main]}
  workflow_dispatch:
    inputs:
      new-baseline: {type: boolean, description: Accept the main branch as it is}
permissions: {contents: read, pull-requests: write}
# An older job must not overwrite the comment of a newer one.
concurrency: {group: "evals-${{ github.ref }}", cancel-in-progress: true}
jobs:
  evals:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        # History tells an outdated copy of a note from a person's rewrite.
        with: {fetch-depth: 0}
      - uses: OWNER/evalsync@VERSION
        with:
          dataset: research
          max-regressions: 0
          new-baseline: ${{ inputs.new-baseline }}
        env:
          OPENAI_API_KEY: ${{ secrets.OPENAI_API_KEY }}
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with: {name: evals, path: "${{ runner.temp }}/evalsync-ci"}
      # For a dataset with "git:", give its path here: its name would mean the watched branch.
      - if: ${{ !cancelled() }}
        run: evalsync check research --format github
