name: graphmig
description: Proves Neo4j migrations safe before they are deployed
branding: { icon: check-circle, color: green }
inputs:
  path:
    description: A project folder, a folder of migrations, or a changelog.
    default: .
  git-base:
    description: Check only what is new, edited or affected since this reference. The checkout needs its history.
    default: ''
  strict:
    description: Fail on a conditional verdict too.
    default: 'false'
  sarif:
    description: Where to write a SARIF report.
    default: ''
runs:
  using: composite
  steps:
    - name: Build graphmig
      shell: bash
      run: node "$GITHUB_ACTION_PATH/scripts/build.js"
    # Inputs reach the script as variables, so that they stay text.
    - name: Verify
      shell: bash
      env:
        PROJECT: ${{ inputs.path }}
        BASE: ${{ inputs.git-base }}
        STRICT: ${{ inputs.strict }}
        SARIF: ${{ inputs.sarif }}
      run: |
        flags=(--format github --format markdown --output "$RUNNER_TEMP/graphmig.md")
        if [ -n "$BASE" ]; then flags+=("--git-base=$BASE"); fi
        if [ -n "$SARIF" ]; then flags+=(--format sarif "--output=$SARIF"); fi
        if [ "$STRICT" = true ]; then flags+=(--strict); fi
        status=0
        rm -f "$RUNNER_TEMP/graphmig.md"
        node "$GITHUB_ACTION_PATH/bin/run.js" verify "${flags[@]}" -- "$PROJECT" || status=$?
        if [ -f "$RUNNER_TEMP/graphmig.md" ]; then cat "$RUNNER_TEMP/graphmig.md" >> "$GITHUB_STEP_SUMMARY"; fi
        exit $status
