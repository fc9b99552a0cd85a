version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - gocritic
    - misspell
    - nilerr
    - revive
    - unconvert
    - unparam
  exclusions:
    generated: strict
    presets: [std-error-handling]
    rules:
      # avo is made to be imported so: a generator then reads like assembly.
      - source: '\. "github.com/mmcloughlin/avo/'
        text: dot-imports
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
