# Regenerates the design documents, and fails if a simulation check does.
# The run's summary shows what the change does to each trial.
name: trialplan

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

jobs:
  design:
    runs-on: ubuntu-latest
    env:
      PULL_REQUEST_BASE: ${{ github.event.pull_request.base.sha }}
      BEFORE: ${{ github.event.before }}
      DEFAULT_BRANCH: ${{ github.event.repository.default_branch }}
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Install trialplan
        run: |
          pip install --constraint requirements.lock .
      - name: Regenerate and compare
        run: |
          if [ -n "$PULL_REQUEST_BASE" ]; then
            against="--base=$PULL_REQUEST_BASE"
          elif [ "$GITHUB_REF" = "refs/heads/$DEFAULT_BRANCH" ]; then
            against="--before=$BEFORE"
            git fetch --quiet origin "$BEFORE" 2>/dev/null || true  # after a forced push, no branch has it
          else
            against="--base=origin/$DEFAULT_BRANCH"
          fi
          trialplan ci config/trial.yaml config/examples/*.yaml "$against" --summary "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v6
        if: ${{ !cancelled() }}
        with:
          name: design-documents
          path: results/
