version: "2"
run:
  tests: true
  allow-parallel-runners: true
  build-tags: [docker, browser, compat]
linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - errorlint
    - misspell
    - nilerr
    - nolintlint
    - unconvert
    - unparam
    - usetesting
  settings:
    depguard:
      # Imports point down the layers of docs/developing/architecture.md.
      rules:
        input:
          files: ["**/internal/input/**", "!$test"]
          deny:
            - pkg: github.com/rankspan/rankspan/internal/cli
            - pkg: github.com/rankspan/rankspan/internal/output
            - pkg: github.com/rankspan/rankspan/internal/driver
            - pkg: github.com/rankspan/rankspan/internal/cluster
        output:
          files: ["**/internal/output/**", "!$test"]
          deny:
            - pkg: github.com/rankspan/rankspan/internal/cli
            - pkg: github.com/rankspan/rankspan/internal/input
            - pkg: github.com/rankspan/rankspan/internal/driver
            - pkg: github.com/rankspan/rankspan/internal/cluster
        driver:
          files: ["**/internal/driver/**", "**/pkg/rank/**", "!$test"]
          deny:
            - pkg: github.com/rankspan/rankspan/internal/cli
            - pkg: github.com/rankspan/rankspan/internal/input
            - pkg: github.com/rankspan/rankspan/internal/output
            - pkg: github.com/rankspan/rankspan/internal/cluster
        cluster:
          files: ["**/internal/cluster/**", "!$test"]
          deny:
            - pkg: github.com/rankspan/rankspan/internal/cli
            - pkg: github.com/rankspan/rankspan/internal/input
            - pkg: github.com/rankspan/rankspan/internal/output
            - pkg: github.com/rankspan/rankspan/internal/driver
        job:
          files: ["**/internal/job/**", "!$test"]
          deny:
            - pkg: github.com/rankspan/rankspan/internal/cli
            - pkg: github.com/rankspan/rankspan/internal/input
            - pkg: github.com/rankspan/rankspan/internal/output
            - pkg: github.com/rankspan/rankspan/internal/driver
            - pkg: github.com/rankspan/rankspan/internal/cluster
        # Arithmetic knows no wire, file or clock.
        method:
          files: ["**/internal/method/**", "**/pkg/**", "!**/pkg/rank/**", "!$test"]
          deny:
            - pkg: github.com/rankspan/rankspan/internal/cli
            - pkg: github.com/rankspan/rankspan/internal/input
            - pkg: github.com/rankspan/rankspan/internal/output
            - pkg: github.com/rankspan/rankspan/internal/driver
            - pkg: github.com/rankspan/rankspan/internal/cluster
            - pkg: github.com/rankspan/rankspan/internal/job
            - pkg: github.com/rankspan/rankspan/proto
            - pkg: google.golang.org
            - pkg: encoding/csv
            - pkg: encoding/json
            - pkg: os
            - pkg: time
        base:
          files: ["**/internal/base/**", "!$test"]
          deny:
            - pkg: github.com/rankspan/rankspan/internal/cli
            - pkg: github.com/rankspan/rankspan/internal/input
            - pkg: github.com/rankspan/rankspan/internal/output
            - pkg: github.com/rankspan/rankspan/internal/driver
            - pkg: github.com/rankspan/rankspan/internal/cluster
            - pkg: github.com/rankspan/rankspan/internal/job
            - pkg: github.com/rankspan/rankspan/internal/method
            - pkg: github.com/rankspan/rankspan/pkg
        product:
          files: ["**/cmd/**", "**/internal/**", "**/pkg/**", "!**/internal/testing/**", "!$test"]
          deny:
            - pkg: github.com/rankspan/rankspan/internal/testing
    errcheck:
      # A failed note has no one to report to; results go through a checked Flush.
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    misspell:
      mode: restricted
    nolintlint:
      require-explanation: true
      require-specific: true
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
