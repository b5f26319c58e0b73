# Copy to .github/workflows/evals.yml, and set the repository variable EVALSYNC_REPOSITORY to a URL of evalsync.
# Put your dataset's path in the checkout in place of "research". A name from evalsync.yml works if that dataset has
# "files:"; with "git:" it would mean the watched branch, and not the change under review.
name: evals
on: [pull_request]
permissions: {contents: read}
jobs:
  evals:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        # History tells an outdated copy of a note from a person's rewrite.
        with: {fetch-depth: 0}
      - uses: actions/setup-java@v4
        with: {distribution: temurin, java-version: "17"}
      - name: Get evalsync
        env:
          EVALSYNC_REPOSITORY: ${{ vars.EVALSYNC_REPOSITORY }}
        run: git clone --depth 1 "$EVALSYNC_REPOSITORY" "$RUNNER_TEMP/tool" && echo "$RUNNER_TEMP/tool" >> "$GITHUB_PATH"
      - run: evalsync check research --format github
      - run: evalsync run research --format markdown >> "$GITHUB_STEP_SUMMARY"
        env:
          OPENAI_API_KEY: ${{ secrets.OPENAI_API_KEY }}
