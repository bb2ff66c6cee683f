version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - gocritic
    - misspell
    - revive
    - unconvert
    - unparam
  settings:
    errcheck:
      # Progress and messages go to streams whose failure leaves nobody to tell.
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
  exclusions:
    rules:
      # These released exports of solver are deprecated for users, and kept for the two packages that read a solver by rows.
      - path: ^(refsol|studies/internal/snapshot)/
        linters: [staticcheck]
        text: 'SA1019: .*convstudy/solver\.'
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable:
    - gofmt
