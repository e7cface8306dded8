//go:build go1.27

package report

// From Go 1.27, go test -json marks the lines of an Errorf as an error, and no others (log, in testing/testing.go).
func init() { marksErrors = true }
