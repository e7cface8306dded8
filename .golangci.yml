version: "2"

linters:
  default: standard # errcheck, govet, ineffassign, staticcheck, unused
  enable:
    - asasalint
    - bidichk
    - bodyclose
    - copyloopvar
    - durationcheck
    - errorlint
    - gocheckcompilerdirectives
    - gocritic
    - gocyclo
    - intrange
    - makezero
    - misspell
    - modernize
    - nakedret
    - nilerr
    - nilnesserr
    - nolintlint
    - reassign
    - revive
    - testableexamples
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    errcheck:
      exclude-functions: # they change the failure, and return it only for chaining
        - (*github.com/mockrig/mockrig/internal/failure/report.Failure).Blame
        - (*github.com/mockrig/mockrig/internal/failure/report.Failure).Linef
        - (*github.com/mockrig/mockrig/internal/failure/report.Failure).Section
    gocyclo:
      min-complexity: 25
    modernize:
      disable:
        - reflecttypeassert
    nolintlint:
      allow-unused: true # whether one is used depends on build tags and on the cache
      require-explanation: true
      require-specific: true
    revive:
      enable-default-rules: true
      rules:
        - name: context-as-argument
          arguments:
            - allow-types-before: "*testing.T,*testing.B,testing.TB"
        - name: redefines-builtin-id # "real" is the word for what is no mock
          disabled: true
        - name: file-length-limit
          arguments:
            - max: 500
  exclusions:
    generated: strict
    presets:
      - std-error-handling
    rules:
      - source: ^//line  # a directive to the compiler
        linters: [gocritic]

formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes:
        - github.com/mockrig/mockrig

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
