package assertions_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/big"
	"net/http"
	"net/netip"
	"net/url"
	"reflect"
	"regexp"
	"strings"
	"time"

	"github.com/stretchr/testify/mock"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
)

// The grid's values, and the matchers for each.

var matcherNames = strings.Fields("value Eq gomock.Eq AnyOf All Not Nil Cond MatchedBy Assignable IsType OfType Len InAnyOrder Regex Contains JSON Like")

// A matcherPair is one kind of matcher, made to be true of a value and to be false of it.
type matcherPair struct{ truly, falsely any }

type sample struct {
	name     string
	make     func() any
	matchers func() map[string]*matcherPair
}

type (
	accountID string
	tier      int
	login     struct {
		User     string
		Attempts int
	}
	// A sealed has nothing that JSON would keep.
	sealed struct{ user string }
	// A stranger is a type that no sample has.
	stranger struct{ Unheard bool }
	// A quotaError is an error that has fields.
	quotaError struct{ User string }
)

func (t tier) String() string       { return [...]string{"basic", "golden", "silver"}[t] }
func (e *quotaError) Error() string { return e.User + " is over quota" }
func (e *quotaError) Is(other error) bool {
	var o *quotaError
	return errors.As(other, &o) && *o == *e
}

var (
	errExpired = errors.New("token expired")
	noon       = time.Date(2024, 5, 6, 12, 0, 0, 0, time.UTC)
)

var samples = []sample{
	plain("string", "alice", "robert", "lic"),
	plain("named string", accountID("alice"), "robert", "lic"),
	plain("int", 42, 43, ""),
	plain("uint8", uint8(42), 43, ""),
	plain("large int64", int64(1)<<53+1, 1<<53, ""),
	plain("large uint64", uint64(1)<<63+1, 1<<63, ""),
	plain("float64", 0.1, 0.2, ""),
	plain("whole float64", 2.0, 3.0, ""),
	plain("float32", float32(0.1), 0.2, ""),
	plain("bool", true, false, ""),
	plain("enum", tier(1), 2, "gold"),
	plain("duration", 1500*time.Millisecond, time.Minute, ""),
	plain("time", noon, noon.Add(time.Hour), ""),
	plain("bytes", []byte("alice's key"), []byte("robert"), "lice"),
	plain("array", [2]int{1, 2}, [2]int{1, 3}, ""),
	plain("strings", []string{"alice", "carol"}, []string{"robert"}, "lic"),
	plain("ints", []int{1, 2}, []int{3}, ""),
	plain("map", map[string]int{"alice": 1, "carol": 2}, map[string]int{"robert": 1}, "lic"),
	plain("header", http.Header{"User": {"alice"}, "Role": {"admin"}}, http.Header{"User": {"robert"}}, "lic"),
	plain("struct", login{"alice", 2}, login{"robert", 3}, "lic"),
	plain("pointer", &login{"alice", 2}, &login{"robert", 3}, "lic"),
	plain("structs", []login{{"alice", 2}, {"carol", 1}}, []login{{"robert", 3}}, "lic"),
	plain("private fields", sealed{"alice"}, sealed{"robert"}, ""),
	plain("sentinel", errExpired, errDeclined, "expired"),
	plain("error struct", &quotaError{"alice"}, &quotaError{"robert"}, "lic"),
	plain("address", netip.MustParseAddr("10.0.0.1"), netip.MustParseAddr("10.0.0.2"), "0.0.1"),
	plain("URL", &url.URL{Scheme: "https", Host: "alice.test"}, &url.URL{Scheme: "https", Host: "robert.test"}, "lic"),
	plain("big.Int", big.NewInt(42), big.NewInt(43), ""),
	plain("raw JSON", rawJSON(`{"user":"alice"}`), rawJSON(`{"user":"rob"}`), "lic"),
	plain("printed JSON", printedJSON(`{"user":"alice"}`), printedJSON(`{"user":"rob"}`), "lic"),
	plain("JSON text", `{"user":"alice"}`, `{"user":"rob"}`, "lic"),
	reader("strings.Reader", func(text string) io.Reader { return strings.NewReader(text) }),
	reader("bytes.Buffer", func(text string) io.Reader { return bytes.NewBufferString(text) }),
	reader("NopCloser", func(text string) io.Reader { return io.NopCloser(bytes.NewReader([]byte(text))) }),
	reader("LimitReader", func(text string) io.Reader { return io.LimitReader(strings.NewReader(text), 99) }),
	reader("MultiReader", func(text string) io.Reader { return io.MultiReader(strings.NewReader(text)) }),
}

// plain is the sample v, which is not other. piece is some text in v, if it has any.
func plain[T any](name string, v, other T, piece string) sample {
	is := func(want T) func(T) bool { return func(got T) bool { return reflect.DeepEqual(want, got) } }
	pairs := map[string]*matcherPair{
		"value":      {v, other},
		"Eq":         {assertions.Eq(v), assertions.Eq(other)},
		"gomock.Eq":  {gomock.Eq(v), gomock.Eq(other)},
		"AnyOf":      {gomock.AnyOf(other, v), gomock.AnyOf(other)},
		"All":        {gomock.All(gomock.Any(), assertions.Eq(v)), gomock.All(assertions.Eq(v), assertions.Eq(other))},
		"Not":        {gomock.Not(other), gomock.Not(v)},
		"Nil":        {gomock.Not(gomock.Nil()), gomock.Nil()},
		"Cond":       {gomock.Cond(is(v)), gomock.Cond(is(other))},
		"MatchedBy":  {mock.MatchedBy(is(v)), mock.MatchedBy(is(other))},
		"Assignable": {gomock.AssignableToTypeOf(v), gomock.AssignableToTypeOf(stranger{})},
		"IsType":     {mock.IsType(v), mock.IsType(stranger{})},
		"OfType":     {mock.AnythingOfType(fmt.Sprintf("%T", v)), mock.AnythingOfType("assertions_test.stranger")},
	}
	value := reflect.ValueOf(v)
	if kind := value.Kind(); kind == reflect.String || kind == reflect.Slice || kind == reflect.Array || kind == reflect.Map {
		pairs["Len"] = &matcherPair{gomock.Len(value.Len()), gomock.Len(99)}
	}
	if kind := value.Kind(); kind == reflect.Slice || kind == reflect.Array {
		pairs["InAnyOrder"] = &matcherPair{gomock.InAnyOrder(v), gomock.InAnyOrder(other)}
	}
	if reflect.Indirect(value).Kind() == reflect.Struct {
		pairs["Like"] = &matcherPair{assertions.Like(v), assertions.Like(other)}
	}
	if text := fmt.Sprintf("%s", any(v)); strings.HasPrefix(text, `{"`) {
		pairs["JSON"] = &matcherPair{assertions.JSON(" " + text), assertions.JSON(`{}`)}
	}
	if piece != "" {
		searchesFor(piece, pairs)
	}
	return sample{name, func() any { return v }, func() map[string]*matcherPair { return pairs }}
}

func searchesFor(piece string, pairs map[string]*matcherPair) {
	pairs["Contains"] = &matcherPair{assertions.Contains(piece), assertions.Contains("nowhere")}
	pairs["Regex"] = &matcherPair{gomock.Regex(regexp.QuoteMeta(piece)), gomock.Regex("nowhere")}
}

// reader is the sample of a reader, which each use needs afresh.
func reader(name string, open func(text string) io.Reader) sample {
	const text, other = `{"user":"alice"}`, `{"user":"rob"}`
	gives := func(want string) func(io.Reader) bool {
		return func(r io.Reader) bool { got, _ := io.ReadAll(r); return string(got) == want }
	}
	return sample{name, func() any { return open(text) }, func() map[string]*matcherPair {
		pairs := map[string]*matcherPair{
			"value":     {open(text), open(other)},
			"Cond":      {gomock.Cond(gives(text)), gomock.Cond(gives(other))},
			"MatchedBy": {mock.MatchedBy(gives(text)), mock.MatchedBy(gives(other))},
			"JSON":      {assertions.JSON(text), assertions.JSON(other)},
		}
		if name == "MultiReader" { // it has no copy, so it can be read only once
			pairs["Cond"], pairs["MatchedBy"] = nil, nil
		}
		searchesFor("lic", pairs)
		return pairs
	}}
}

// json.RawMessage is as the first of these before Go 1.27, and as the second from then on.
type (
	rawJSON     []byte
	printedJSON []byte
)

func (j rawJSON) MarshalJSON() ([]byte, error)     { return j, nil }
func (j printedJSON) MarshalJSON() ([]byte, error) { return j, nil }
func (j printedJSON) String() string               { return string(j) }

func (j *rawJSON) UnmarshalJSON(text []byte) error {
	*j = bytes.Clone(text)
	return nil
}

func (j *printedJSON) UnmarshalJSON(text []byte) error { return (*rawJSON)(j).UnmarshalJSON(text) }
