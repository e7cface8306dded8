package testkit

import (
	"net/http"
	"reflect"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/container"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/pattern"
)

// A selector is how a test names some of the calls that a sweep makes fail.
type selector struct {
	verb string // the function that was given it
	at   site.Site
	slot *string // nil for all

	pattern  pattern.Handle // since SweepOption leads here
	requests bool           // it stands for every HTTP request, too
}

// each returns a copy of s for each method or pattern.
func (s selector) each(methods []any) (selectors []selector) {
	for _, m := range methods {
		if p, ok := m.(pattern.Holder); ok && reflect.TypeOf(m).Kind() == reflect.Struct {
			s.pattern, s.requests = pattern.Wrap(pattern.Of(p)), false
		} else {
			call := pattern.Call(m, nil)
			s.pattern = pattern.Wrap(call)
			s.requests = call.Err() == nil && call.Method().Owner == reflect.TypeFor[http.RoundTripper]()
		}
		selectors = append(selectors, s)
	}
	return selectors
}

// fits reports whether s names any of the events, or else why it could never name one.
func (s selector) fits(c *automock.Container, events ...journal.Event) (bool, *report.Failure) {
	if f := s.misuse(); f != nil {
		return false, f.Blame(s.at)
	}
	j, _ := journal.Open(c)
	mocks := graphOf(c).AskedBy(s.verb)
	if s.slot != nil {
		mocks, _ = mocks.At(*s.slot, s.at) // only an empty name is refused here
	}
	query, err := pattern.Of(s.pattern).Bind(j, mocks)
	bound := err == nil
	if s.requests && s.slot == nil {
		err = nil // the requests need no mock of the interface
	}
	for _, e := range events {
		if _, ok := e.(*journal.Request); ok && s.requests && s.slot == nil {
			return true, nil
		}
		if !bound || err != nil {
			continue
		}
		var verdict pattern.Verdict
		if verdict, err = query.Match(e); verdict == pattern.Yes {
			return true, nil
		}
	}
	if err != nil {
		return false, report.Misuse(s.verb, err).Blame(s.at)
	}
	return false, nil
}

func (s selector) misuse() *report.Failure {
	p := pattern.Of(s.pattern)
	if err := p.Err(); err != nil {
		return report.Misuse(s.verb, err)
	}
	switch kind, m := p.Kind(), p.Method(); {
	case kind != pattern.CallKind && kind != pattern.RequestKind:
		return report.Misusef("%s: a %s cannot fail; name a method, or use event.Call or event.Request", s.verb, kind)
	case m != nil && !m.CanFail():
		return report.Misusef("%s: %s has no result of type error, so a sweep never makes it fail; remove it", s.verb, m)
	case s.slot != nil && *s.slot == "":
		return report.Misusef("%s: the name is empty; name a slot, or use testkit.Tolerate", s.verb)
	case s.slot != nil && kind == pattern.RequestKind:
		return report.Misusef("%s: a request belongs to no slot; give the pattern to testkit.Tolerate", s.verb)
	}
	return nil
}

func graphOf(c *automock.Container) *container.Container {
	j, _ := journal.Open(c)
	return j.Owner().(*container.Container)
}
