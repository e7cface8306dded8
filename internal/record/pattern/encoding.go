package pattern

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/match"
)

// maxDecoded bounds the memory that a small, highly compressed body can take.
const maxDecoded = 256 << 20

// decoded returns a request's body as its server would read it, and its Content-Encoding. If that cannot be
// undone, ok is false and the body is as it was sent.
func decoded(r *journal.Request) (text, encoding string, ok bool) {
	sent, _ := r.Content()
	var reader io.Reader
	var err error
	switch encoding = strings.ToLower(strings.Join(r.Header["Content-Encoding"], ", ")); {
	case encoding == "" || encoding == "identity" || len(sent) == 0:
		return string(sent), "", true
	case encoding == "gzip" || encoding == "x-gzip":
		reader, err = gzip.NewReader(bytes.NewReader(sent))
	case encoding == "deflate":
		reader, err = zlib.NewReader(bytes.NewReader(sent))
	}
	if reader != nil && err == nil {
		if plain, err := io.ReadAll(io.LimitReader(reader, maxDecoded)); err == nil && len(plain) < maxDecoded {
			return string(plain), encoding, true
		}
	}
	if utf8.Valid(sent) {
		return string(sent), "", true // the header names no compression, as with aws-chunked or a charset
	}
	return string(sent), encoding, false
}

// judgeEncoded is the verdict on a body that may be compressed.
func (b body) judgeEncoded(v view) (match.Verdict, error) {
	_, encoding, ok := decoded(v.request())
	if encoding == "" {
		return b.field.judge(v)
	}
	// Bytes, or a matcher that decodes them itself, are meant for the body as it was sent. That it is not some text says nothing.
	sent, _ := v.request().Content()
	asSent, sentErr := b.want.judge(string(sent), v.careful)
	switch {
	case asSent.Fits() && !b.want.negates():
		return asSent, nil
	case !ok && b.want.wantsText():
		return match.CannotTell("its body has the encoding %s, and could not be decoded; decode it in a gomock.Cond", encoding), nil
	case !ok:
		return asSent, sentErr
	}
	// A matcher's panic on one of the two forms means that it is for the other.
	if verdict, err := b.field.judge(v); err == nil || sentErr != nil {
		return verdict, err
	}
	return asSent, nil
}

func (v Value) negates() bool { return fmt.Sprintf("%T", v.raw) == "gomock.notMatcher" }

// wantsText reports whether v is text, or a matcher that is known not to decode what it is given.
func (v Value) wantsText() bool {
	if !v.matcher {
		return utf8.ValidString(textOf(v.raw))
	}
	_, ours := v.raw.(match.Arg)
	return ours || v.arg.Searches() || v.negates()
}
