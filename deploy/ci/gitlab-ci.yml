# Copy into .gitlab-ci.yml, and set the CI variable EVALSYNC_REPOSITORY to a URL of evalsync.
evals:
  image: maven:3.9-eclipse-temurin-17
  variables:
    # History tells an outdated copy of a note from a person's rewrite.
    GIT_DEPTH: 0
  before_script:
    - git clone --depth 1 "$EVALSYNC_REPOSITORY" /opt/tool && export PATH="/opt/tool:$PATH"
  script:
    - evalsync check research
    - evalsync run research --format junit > evals.xml
  artifacts:
    when: always
    reports: {junit: evals.xml}
