# Regenerates the design documents, and fails if a simulation check does.
# The job's log and the merge request show what the change does to each trial.
trialplan:
  image: python:<python>
  variables:
    GIT_DEPTH: "0"
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event" || $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
    - if: $CI_PIPELINE_SOURCE == "web"
  script:
    - |
      <install>
    - |
      if [ -n "${CI_MERGE_REQUEST_DIFF_BASE_SHA:-}" ]; then
        against="--base=$CI_MERGE_REQUEST_DIFF_BASE_SHA"
      else
        against="--before=$CI_COMMIT_BEFORE_SHA"
      fi
      git fetch --quiet origin "${against#*=}" 2>/dev/null || true  # after a forced push, no branch has it
      trialplan ci <specs> "$against" --summary design-changes.md
  artifacts:
    when: always
    expose_as: Design documents
    paths: [design-changes.md, results/]
    exclude: ["results/.work/**/*"]
