version: "2"
run:
  allow-parallel-runners: true
linters:
  default: standard
  enable: [bodyclose, copyloopvar, depguard, errorlint, gocognit, misspell, nilerr, revive, unconvert, unparam]
  settings:
    gocognit:
      min-complexity: 40
    # The import rules of docs/dev/code.md.
    depguard:
      rules:
        leaves:
          files: ["${base-path}/model/**", "${base-path}/collector/**", "!$test"]
          deny: [{pkg: github.com/apscout/apscout, desc: model and collector import nothing of ours}]
          allow: [github.com/apscout/apscout/model, github.com/apscout/apscout/collector, github.com/apscout/apscout/internal/fixed, github.com/apscout/apscout/internal/geometry, github.com/apscout/apscout/internal/formats/yamldoc, github.com/apscout/apscout/internal/catalogue, github.com/apscout/apscout/internal/regdb]
          list-mode: lax
        pure:
          files: ["${base-path}/calibrate/**", "${base-path}/solver/**", "!$test"]
          deny: [{pkg: github.com/apscout/apscout, desc: calibrate and solver import only model}]
          allow: [github.com/apscout/apscout/model, github.com/apscout/apscout/calibrate, github.com/apscout/apscout/solver, github.com/apscout/apscout/internal/deadline, github.com/apscout/apscout/internal/formats/jsonsize, github.com/apscout/apscout/internal/fixed, github.com/apscout/apscout/internal/geometry/plane, github.com/apscout/apscout/internal/regdb, github.com/apscout/apscout/internal/spectrum]
          list-mode: lax
        shared:
          files: ["${base-path}/internal/**", "!$test"]
          deny: [{pkg: github.com/apscout/apscout/agent, desc: internal is below the agent}]
          list-mode: lax
        # cmd/apscout-agent's tests also check what it imports indirectly.
        measuring:
          files:
            - ${base-path}/agent/internal/**
            - ${base-path}/agent/measure/**
            - ${base-path}/cmd/apscout-agent/**
            - ${base-path}/cmd/internal/**
            - "!${base-path}/agent/internal/reports/**"
            - "!$test"
          deny:
            - {pkg: github.com/apscout/apscout/calibrate, desc: apscout-agent only measures}
            - {pkg: github.com/apscout/apscout/solver, desc: apscout-agent only measures}
          list-mode: lax
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/apscout/apscout]
