dir: mockery
filename: mocks.go
pkgname: mockery
log-level: error
packages:
  github.com/mockrig/mockrig/interop/doubles/ledger:
    config:
      include-interface-regex: "^(Store|Notifier)$"
