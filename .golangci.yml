version: "2"
linters:
  default: standard
  enable: [bodyclose, copyloopvar, errorlint, gocritic, misspell, nilerr, revive, testifylint, thelper, unconvert, unparam, usestdlibvars, wastedassign]
  settings:
    errcheck:
      exclude-functions: ["(*github.com/nostrmoot/moot/relays.Client).Close"] # it cannot fail
    misspell:
      locale: UK
      mode: restricted # comments only: wire names are the specs'
      ignore-rules: [rumor, rumors, color, colors, organizer, organizers, serialize, initialize, marshaling]
    revive:
      rules:
        - name: context-as-argument
        - name: early-return
        - name: error-naming
        - name: error-strings
        - name: exported
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming
        - name: redefines-builtin-id
        - name: unused-parameter
        - name: var-naming
    testifylint:
      disable:
        - require-error # in a table, one failed row should not hide the rest
        - encoded-compare # JSONEq is weaker: content is signed, so its exact bytes matter
    thelper:
      test: {begin: false}
      tb: {name: false, begin: false}
formatters:
  enable: [gofmt]
