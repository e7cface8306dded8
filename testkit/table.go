package testkit

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/value/show"
)

// A Case is one row of a [Table]. It says what it wants by one of Want, WantErr and Check; setting two is a
// misuse, since one would be ignored. With none, it wants the zero result and no error, or under [Golden] what the
// file says.
type Case[In, Out any] struct {
	// Name names the subtest.
	Name string
	// Given beats the recipe's options. An option here that has no effect fails the row.
	Given []automock.Option
	// In is passed to the act.
	In In
	// Want is the result, compared as assertions.Equal does. Any error fails the row.
	Want Out
	// WantErr is an error that the act's must be or wrap, or [AnyError], or an [ErrorText].
	WantErr error
	// Check judges both the result and the error.
	Check func(t *testing.T, got Out, err error)
	// Then runs last, to check what the container recorded.
	Then func(t *testing.T, c *automock.Container)
}

// AnyError is the WantErr that accepts every error but nil.
var AnyError = errors.New("any error") //nolint:revive,staticcheck // it is a wildcard, and reads as one in a row

// None is the result of an act that has none. See [NoResult].
type None struct{}

// NoResult adapts a method that returns only an error for [Table], whose rows are then of type Case[In, None].
func NoResult[S, In any](act func(S, context.Context, In) error) func(S, context.Context, In) (None, error) {
	if act == nil {
		return nil
	}
	return func(s S, ctx context.Context, in In) (None, error) { return None{}, act(s, ctx, in) }
}

type table struct {
	tableOptions
	recipe recipe
	act    func(subject any, ctx context.Context, in any) (any, error)
	at     site.Site
	file   *goldenFile // nil without Golden
}

// Table runs a subtest for each row. It builds a fresh subject from the recipe and the row's Given, calls act
// with the subtest's context and the row's In, judges what act returned, and runs the row's Then. A panic fails its
// own row, and the others still run.
//
// act has the shape of a method expression, such as (*Service).Quote. For a method of another shape, see
// [NoResult] or write a func. A table with no rows, or with two of one name, is a misuse.
func Table[S, In, Out any](t *testing.T, recipe Subject[S], act func(S, context.Context, In) (Out, error),
	cases []Case[In, Out], opts ...TableOption,
) {
	t.Helper()
	var erased func(any, context.Context, any) (any, error)
	if act != nil {
		erased = func(subject any, ctx context.Context, in any) (any, error) {
			return act(as[S](subject), ctx, as[In](in))
		}
	}
	rows := make([]erasedCase, len(cases))
	for i, c := range cases {
		rows[i] = erasedCase{Name: c.Name, Given: c.Given, In: c.In, Want: c.Want, WantErr: c.WantErr, Then: c.Then}
		rows[i].hasWant = !reflect.ValueOf(&c.Want).Elem().IsZero()
		if c.Check != nil {
			rows[i].Check = func(t *testing.T, got any, err error) {
				t.Helper()
				c.Check(t, as[Out](got), err)
			}
		}
	}
	runTable(t, recipe.erased(), erased, rows, opts, site.Here())
}

// An erasedCase is a [Case] without its type parameters.
type erasedCase struct {
	Name     string
	Given    []automock.Option
	In, Want any
	hasWant  bool
	WantErr  error
	Check    func(t *testing.T, got any, err error)
	Then     func(t *testing.T, c *automock.Container)
}

func runTable(t *testing.T, recipe recipe, act func(any, context.Context, any) (any, error), cases []erasedCase, opts []TableOption, at site.Site) {
	t.Helper()
	tb := &table{recipe: recipe, act: act, at: at}
	if f := recipe.misuse(tb.at); f != nil {
		f.To(t)
		return
	}
	if f := tb.misuse(cases, opts); f != nil {
		f.Blame(tb.at).To(t)
		return
	}
	for _, o := range opts {
		o.forTable(&tb.tableOptions)
	}
	var ok bool
	if tb.file, ok = openGolden(t, tb.golden, tb.bubble, tb.at); !ok {
		return
	}
	for _, c := range cases {
		tb.file.expect(c.Name)
	}
	tb.file.complete()
	if tb.parallel {
		t.Cleanup(func() { tb.file.close(t) })
	} else {
		defer tb.file.close(t)
	}
	for i, c := range cases {
		r := row{tb, c, i + 1}
		if _, allowed := subtest(t, c.Name, r.run); !allowed {
			insideBubble("testkit.Table").Blame(tb.at).To(t)
			return
		}
	}
}

func (tb *table) misuse(cases []erasedCase, opts []TableOption) *report.Failure {
	switch {
	case tb.act == nil:
		return report.Misusef("testkit.Table: the act is nil; pass a method expression, such as (*Service).Quote")
	case slices.Contains(opts, nil):
		return report.Misusef("testkit.Table: an option is nil; leave it out")
	case len(cases) == 0:
		return report.Misusef("testkit.Table has no rows, so it could never fail; add a testkit.Case")
	}
	rows := map[string]int{}
	for i, c := range cases {
		name := asSubtest(c.Name)
		if first, taken := rows[name]; taken {
			return report.Misusef("testkit.Table: rows %d and %d both run as %s; give each its own Name", first, i+1, show.Value(name))
		}
		rows[name] = i + 1
	}
	return nil
}

// asSubtest spells a name as go test prints it.
func asSubtest(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) {
			return '_'
		}
		return r
	}, name)
}
