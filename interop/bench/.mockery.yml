dir: mockery
filename: mocks.go
pkgname: mockery
log-level: error
packages:
  github.com/mockrig/mockrig/interop/bench/subject:
    config:
      include-interface-regex: "^[A-J]$"
