version: "2"
run:
  tests: true
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - errorlint
    - gocritic
    - lll
    - misspell
    - nilerr
    - revive
    - unconvert
    - usestdlibvars
  settings:
    lll:
      line-length: 100
      tab-width: 4
    misspell:
      ignore-rules: [neighbour, behaviour]
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
