package show

import (
	"context"
	"crypto/sha256"
	"fmt"
	"reflect"
	"strings"
	"unicode/utf8"

	"github.com/mockrig/mockrig/internal/value/shape"
)

// A text up to longestText is printed whole, so that what varies within it can be found.
const (
	exactWidth  = 1 << 20
	longestText = 256 << 10
)

// Exact is [Stable] with times left in, as UTC, with a context that can never end told apart, and with a
// [Digest] for what is binary or huge.
func Exact(v any) string {
	p := &printer{width: exactWidth, stable: true, exact: true, rest: sha256.New()}
	return p.print(reflect.ValueOf(v))
}

// Digest returns the size of s and the start of its SHA-256. No quoted text reads the same, since \s is no escape.
func Digest(s string) string {
	sum := sha256.Sum256([]byte(s))
	return fmt.Sprintf(`<%d bytes\sha256:%x>`, len(s), sum[:6])
}

// isDetached reports whether a context can never end, and so is not the test's: the code has put another in its place.
func isDetached(v reflect.Value) (detached bool) {
	defer func() { _ = recover() }() // a struct may embed a nil context
	return !shape.EmbedsMock(v) && v.Interface().(context.Context).Done() == nil
}

func isBinary(s string) bool {
	const layout = "\t\n\r\x1b"
	return !utf8.ValidString(s) || strings.ContainsFunc(s, func(r rune) bool { return r < ' ' && !strings.ContainsRune(layout, r) })
}
