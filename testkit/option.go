package testkit

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/failure/site"
)

// A TableOption changes how [Table] runs or compares: [Golden], [Parallel], [Bubble] or [Compare].
type TableOption interface{ forTable(*tableOptions) }

// A SweepOption changes how [Sweep] runs or what it accepts: [Tolerate], [TolerateAt], [AcceptAnyError],
// [AfterFault], [Given], [Ending], [SecondFaults], [Statuses], [Golden] or [Bubble].
type SweepOption interface{ forSweep(*sweepOptions) }

type tableOptions struct {
	parallel, bubble bool
	compare          []cmp.Option
	golden           goldenOption
}

type sweepOptions struct {
	bubble, anyError bool
	golden           goldenOption
	given            []automock.Option
	tolerated        []selector
	after            []afterFault
	sweepExtras
}

type afterFault struct {
	check func(*testing.T, *automock.Container, Fault)
	at    site.Site
}

type (
	tableOption func(*tableOptions)
	sweepOption func(*sweepOptions)
	bubble      struct{}
)

func (o tableOption) forTable(opts *tableOptions) { o(opts) }
func (o sweepOption) forSweep(opts *sweepOptions) { o(opts) }
func (bubble) forTable(opts *tableOptions)        { opts.bubble = true }
func (bubble) forSweep(opts *sweepOptions)        { opts.bubble = true }

// Parallel runs a table's rows beside each other. As with any parallel subtest, they start once the test's
// own func has returned.
func Parallel() TableOption { return tableOption(func(o *tableOptions) { o.parallel = true }) }

// Compare adds go-cmp options for comparing a row's result with its Want.
func Compare(opts ...cmp.Option) TableOption {
	opts = slices.Clone(opts)
	return tableOption(func(o *tableOptions) { o.compare = append(o.compare, opts...) })
}

// Bubble puts each row of a [Table], or each run of a [Sweep], in a testing/synctest bubble of its own, the
// subject's constructor included. Time there is fake, and a deadlock fails that subtest and no other. A wait
// for a mutex, or for a channel made outside the bubble, is no deadlock to synctest; it fails the subtest after 10 to
// 60 real seconds.
//
// A sweep then also covers the calls of goroutines that outlive the act, until each has ended or blocks.
//
// It needs Go 1.25 or later.
func Bubble() interface {
	TableOption
	SweepOption
} {
	return bubble{}
}

// Tolerate lists the calls whose failure the act may absorb, and return nil. They are still made to fail:
// a panic, or an error that does not wrap the injected one, still fails the subtest.
//
// Each is a method, as for [automock.When], or an event.Call or event.Request pattern.
// http.RoundTripper.RoundTrip stands for every HTTP request. One that fits no call of the happy path is a
// misuse.
func Tolerate(methods ...any) SweepOption {
	return tolerate(selector{verb: "testkit.Tolerate", at: site.Here()}, methods)
}

// TolerateAt is [Tolerate] for the slots with this name, such as a cache that has the same interface as the
// store behind it. See [automock.At] for the names.
func TolerateAt(slot string, methods ...any) SweepOption {
	return tolerate(selector{verb: "testkit.TolerateAt", at: site.Here(), slot: &slot}, methods)
}

func tolerate(s selector, methods []any) SweepOption {
	selectors := s.each(methods)
	return sweepOption(func(o *sweepOptions) { o.tolerated = append(o.tolerated, selectors...) })
}

// AcceptAnyError lets the act return an error that does not wrap the injected one, as code does that
// translates errors for its callers. A swallowed error still fails the subtest.
func AcceptAnyError() SweepOption { return sweepOption(func(o *sweepOptions) { o.anyError = true }) }

// AfterFault runs a check in each fault's subtest, once the act has returned: was the transaction rolled
// back? It does not run on the happy path.
func AfterFault(check func(t *testing.T, c *automock.Container, f Fault)) SweepOption {
	after := afterFault{check, site.Here()}
	return sweepOption(func(o *sweepOptions) { o.after = append(o.after, after) })
}

// Given adds options to each of a sweep's subjects, as a row's Given does. Unlike the recipe's defaults they
// must take effect, so a mistyped stub fails the happy path where a default would quietly shorten it.
func Given(opts ...automock.Option) SweepOption {
	given := automock.Options(opts...)
	return sweepOption(func(o *sweepOptions) { o.given = append(o.given, given) })
}
