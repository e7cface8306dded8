//go:build !generated

package automock_test

const origin = "run-time"
