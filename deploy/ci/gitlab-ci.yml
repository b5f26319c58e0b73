# Copy into .gitlab-ci.yml, with your dataset in place of "research". Set the CI variables EVALSYNC_REPOSITORY, to a URL
# of evalsync, and GITLAB_TOKEN, to a token with the scope api for the comment. See docs/guides/pull-requests.md.
evals:
  image: maven:3.9-eclipse-temurin-17
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  # An older job must not overwrite the comment of a newer one.
  interruptible: true
  variables:
    # History tells an outdated copy of a note from a person's rewrite.
    GIT_DEPTH: 0
  cache: {key: evalsync, paths: [.evalsync/home], when: always}
  before_script:
    - tool=$(mktemp -d) && git clone --depth 1 "$EVALSYNC_REPOSITORY" "$tool"
    - sh "$tool/deploy/ci/install" .evalsync/home && export PATH="$PWD/.evalsync/home/bin:$PATH"
    - sh "$tool/deploy/ci/gitlab-baseline"
  script:
    # To accept the main branch as it is, run a pipeline there with the variable NEW_BASELINE.
    - evalsync ci research --max-regressions 0 ${NEW_BASELINE:+--new-baseline}
    # For a dataset with "git:", give its path here: its name would mean the watched branch.
    - evalsync check research
  artifacts:
    when: always
    paths: [.evalsync/ci]
    reports: {junit: .evalsync/ci/junit.xml}
