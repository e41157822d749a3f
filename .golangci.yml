version: "2"
run:
  build-tags: [index, tor, postgres, oidc, extension, faults]
linters:
  default: standard
  enable: [bodyclose, depguard, errorlint, nilerr, unconvert]
  settings:
    depguard:
      rules:
        protocol:
          list-mode: lax
          files: ["**/sidecar/internal/protocol/**", "!$test"]
          allow:
            - github.com/datashare-network/datashare-network/sidecar/internal/protocol
          deny:
            - pkg: github.com/datashare-network/datashare-network/sidecar/internal/
              desc: protocol imports only itself
            - {pkg: "os", desc: protocol does no I/O}
            - {pkg: "net$", desc: protocol does no I/O}
        platform:
          list-mode: lax
          files: ["**/sidecar/internal/platform/**", "!$test"]
          allow:
            - github.com/datashare-network/datashare-network/sidecar/internal/platform
          deny:
            - pkg: github.com/datashare-network/datashare-network/sidecar/internal/
              desc: platform imports only itself
        journalist:
          list-mode: lax
          files: ["**/sidecar/internal/journalist/**", "!$test"]
          allow:
            - github.com/datashare-network/datashare-network/sidecar/internal/protocol
            - github.com/datashare-network/datashare-network/sidecar/internal/platform
            - github.com/datashare-network/datashare-network/sidecar/internal/journalist
          deny:
            - pkg: github.com/datashare-network/datashare-network/sidecar/internal/
              desc: a journalist stands on protocol and platform alone
        operator:
          list-mode: lax
          files: ["**/sidecar/internal/operator/**", "!$test"]
          allow:
            - github.com/datashare-network/datashare-network/sidecar/internal/protocol
            - github.com/datashare-network/datashare-network/sidecar/internal/platform
            - github.com/datashare-network/datashare-network/sidecar/internal/operator
          deny:
            - pkg: github.com/datashare-network/datashare-network/sidecar/internal/
              desc: an operator stands on protocol and platform alone
        app:
          list-mode: lax
          files: ["**/sidecar/internal/app/**", "!$test"]
          deny:
            - pkg: github.com/datashare-network/datashare-network/sidecar/internal/lab
              desc: the product does not depend on the lab
        identities:
          list-mode: lax
          files: ["**/sidecar/internal/journalist/*/**", "!**/sidecar/internal/journalist/share/**", "!$test"]
          deny:
            - pkg: github.com/datashare-network/datashare-network/sidecar/internal/journalist$
              desc: &apart identities meet only in package crossing
            - pkg: github.com/datashare-network/datashare-network/sidecar/internal/journalist/enrolment
              desc: *apart
            - pkg: github.com/datashare-network/datashare-network/sidecar/internal/journalist/board
              desc: *apart
            - pkg: github.com/datashare-network/datashare-network/sidecar/internal/journalist/owner
              desc: *apart
            - pkg: github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier
              desc: *apart
            - pkg: github.com/datashare-network/datashare-network/sidecar/internal/journalist/talk
              desc: *apart
            - pkg: github.com/datashare-network/datashare-network/sidecar/internal/journalist/share
              desc: *apart
        share:
          list-mode: lax
          files: ["**/sidecar/internal/journalist/share/**", "!$test"]
          deny:
            - pkg: github.com/datashare-network/datashare-network/sidecar/internal/journalist$
              desc: &owner sharing concerns the owner alone
            - pkg: github.com/datashare-network/datashare-network/sidecar/internal/journalist/enrolment
              desc: *owner
            - pkg: github.com/datashare-network/datashare-network/sidecar/internal/journalist/board
              desc: *owner
            - pkg: github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier
              desc: *owner
            - pkg: github.com/datashare-network/datashare-network/sidecar/internal/journalist/talk
              desc: *owner
    staticcheck:
      # Errors are whole sentences for journalists and operators.
      checks: [all, -ST1005, -ST1000, -ST1003, -ST1020, -ST1021, -ST1022, -QF1008]
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
