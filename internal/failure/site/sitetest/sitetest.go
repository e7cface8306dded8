// Package sitetest stands for mockrig's own code in the tests of package site, to which a test file is
// always the user's.
package sitetest

import "github.com/mockrig/mockrig/internal/failure/site"

// Inlined is small enough to be inlined.
func Inlined() site.Site { return site.Here() }

// Nested has as many calls above Here as are allowed.
//
//go:noinline
func Nested() site.Site { return nested() }

//go:noinline
func nested() site.Site { return site.Here() }

// Generic is called through a wrapper when it is used as a func value.
//
//go:noinline
func Generic[T any]() site.Site { return site.Here() }

// AboveUser returns site.AboveUser.
func AboveUser() site.Site { return site.AboveUser() }

// A Writer notes who wrote to it.
type Writer struct {
	Skip []string
	Site site.Site
}

// Write implements io.Writer.
func (w *Writer) Write(p []byte) (int, error) {
	w.Site = site.Outside(w.Skip...)
	return len(p), nil
}
