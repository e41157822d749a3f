version: "2"
run:
  build-tags: [index, tor, postgres, oidc, extension, faults]
linters:
  default: standard
  enable: [bodyclose, errorlint, nilerr, unconvert]
  settings:
    staticcheck:
      # Errors are whole sentences for journalists and operators.
      checks: [all, -ST1005, -ST1000, -ST1003, -ST1020, -ST1021, -ST1022, -QF1008]
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
