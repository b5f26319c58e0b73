# Copy into .gitlab-ci.yml, and set the CI variable EVALSYNC_REPOSITORY to a URL of evalsync.
# Put your dataset's path in the checkout in place of "research". A name from evalsync.yml works if that dataset has
# "files:"; with "git:" it would mean the watched branch, and not the change under review.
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
