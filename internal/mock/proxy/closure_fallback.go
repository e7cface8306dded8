//go:build !(amd64 || arm64) || !gc || purego

package proxy

import "reflect"

// Captures is false in this build, which does not read closures.
func Captures[P any](func([]any) []any, *P, reflect.Value) bool { return false }

// SecondCapture finds nothing in this build.
func SecondCapture[P any](func([]any) []any, *P) (reflect.Value, bool) { return reflect.Value{}, false }
