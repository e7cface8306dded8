package testkit

import (
	"slices"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
)

// sweepExtras are the options that take a sweep beyond one error on a path that succeeds.
type sweepExtras struct {
	ending       error
	secondFaults bool
	statuses     []int
	statusesAt   site.Site
	refusal      *report.Failure // of an option
}

// Ending says that the happy path ends in this error on purpose, as a refusal that must be audited does. The
// act's error is judged as by a row's WantErr.
//
// After a fault, an act that ends in the same error without wrapping the injected one has swallowed it.
func Ending(err error) SweepOption {
	at := site.Here()
	return sweepOption(func(o *sweepOptions) {
		switch text, _ := err.(*errorText); { //nolint:errorlint // it is a want, which nothing wraps
		case text != nil && text.misuse != nil:
			o.refusal = report.Misuse("testkit.ErrorText", text.misuse).Blame(at)
		case err == nil:
			o.refusal = report.Misusef("testkit.Ending: the error is nil; for a happy path that returns nil, leave the option out").Blame(at)
		case o.ending != nil:
			o.refusal = report.Misusef("testkit.Ending was given twice, and a happy path ends in one way; remove one").Blame(at)
		}
		o.ending = err
	})
}

// SecondFaults also tries two faults in one run. After each fault, each call that follows it fails too, in a
// subtest of its own: "Repo.Save/Tx.Rollback". The act's error must still wrap the first.
//
// If the act absorbs the first fault, the second is judged as it would be alone. [AfterFault] does not run
// after a second fault.
func SecondFaults() SweepOption { return sweepOption(func(o *sweepOptions) { o.secondFaults = true }) }

// Statuses also answers each HTTP request of the happy path with each of these statuses and an empty body, in
// a subtest of its own. The act must return an error, unless [Tolerate] names the request.
//
// A call to a mock that returns an *http.Response counts as a request. A happy path with none is a misuse.
func Statuses(statuses ...int) SweepOption {
	at, statuses := site.Here(), slices.Clone(statuses)
	return sweepOption(func(o *sweepOptions) {
		if len(statuses) == 0 {
			o.refusal = report.Misusef("testkit.Statuses was given none; name one, as in testkit.Statuses(503)").Blame(at)
		}
		for _, status := range statuses {
			if status <= 200 || status > 599 {
				o.refusal = report.Misusef("testkit.Statuses: %d is no status that could fail a request; give one from 201 to 599", status).Blame(at)
			}
			if !slices.Contains(o.statuses, status) {
				o.statuses = append(o.statuses, status)
			}
		}
		o.statusesAt = at
	})
}
