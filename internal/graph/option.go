package graph

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/mock/generated"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// An Option is an immutable instruction to a container.
type Option interface {
	apply(a *applier, g given)
}

// given is how an option came to a container.
type given struct {
	verb      string // the option's name, for messages
	site      site.Site
	scope     *scope
	isDefault bool
}

func (g given) String() string { return g.verb + " at " + g.site.String() }

func (g given) by(verb string, at site.Site) given {
	g.verb, g.site = verb, at
	return g
}

type option func(a *applier, g given)

func (o option) apply(a *applier, g given) { o(a, g) }

// invalid is an option that fails the test it is given to. There is no test to tell when it is made.
func invalid(verb string, at site.Site, err error) Option {
	return option(func(a *applier, _ given) { a.refuse(report.Misusef("automock.%s: %v", verb, err).Blame(at)) })
}

// registration is the option that adds a copy of r.
func registration(verb string, at site.Site, r reg) Option {
	return option(func(a *applier, g given) {
		own := r
		own.given = g.by(verb, at)
		a.register(&own)
	})
}

// Use registers v for its type.
func Use(v reflect.Value, at site.Site) Option {
	return registration("Use", at, reg{kind: valueReg, value: v, outs: []output{{typ: v.Type()}}})
}

// Provide registers constructors that are each called at most once.
func Provide(constructors []any, at site.Site) Option {
	if len(constructors) == 0 {
		return bundle(nil)
	}
	all := make(bundle, len(constructors))
	for i, fn := range constructors {
		all[i] = constructor("Provide", onceReg, fn, at)
	}
	return all
}

// Transient registers a constructor that is called for each slot.
func Transient(fn any, at site.Site) Option { return constructor("Transient", transientReg, fn, at) }

func constructor(verb string, kind regKind, fn any, at site.Site) Option {
	sig, err := constructorOf(fn)
	if err != nil {
		return invalid(verb, at, err)
	}
	value := reflect.ValueOf(fn)
	if double.MakesMock(value.Type()) {
		if maker := generated.Making(sig.outs[0].typ); maker != nil && isPlainMaker(value, maker.Mock) {
			return registration(verb, at, reg{kind: mockedReg, outs: []output{{typ: maker.Interface}}})
		}
		kind = foreignReg
	}
	return registration(verb, at, reg{kind: kind, value: value, sig: sig, outs: sig.outs})
}

// Mocked registers a mock for t.
func Mocked(t reflect.Type, at site.Site) Option {
	if err := mockable(t); err != nil {
		return invalid("Mocked", at, err)
	}
	return registration("Mocked", at, reg{kind: mockedReg, outs: []output{{typ: t}}})
}

func mockable(t reflect.Type) error {
	if method.Mockable(t) {
		return nil
	}
	return fmt.Errorf("only funcs and interfaces with methods, other than error, can be mocked or spied on, "+
		"and %s is not one; name the interface that the code takes", method.TypeName(t))
}

// Members registers the names of the elements of t's collections.
func Members(t reflect.Type, names []string, at site.Site) Option {
	sorted := slices.Sorted(slices.Values(names))
	for i, name := range sorted {
		switch {
		case name == "":
			return invalid("Members", at, errors.New("a name is empty; give each member a name for At to find it by"))
		case i > 0 && name == sorted[i-1]:
			return invalid("Members", at, fmt.Errorf("two members are named %q; give each its own name", name))
		}
	}
	return registration("Members", at, reg{kind: membersReg, names: slices.Clone(names), outs: []output{{typ: t}}})
}

// Spy records the calls to t's real values.
func Spy(t reflect.Type, at site.Site) Option { return typeRule("Spy", spyRule, t, at) }

// Strict makes t's mocks strict.
func Strict(t reflect.Type, at site.Site) Option { return typeRule("Strict", strictRule, t, at) }

func typeRule(verb string, kind ruleKind, t reflect.Type, at site.Site) Option {
	if err := mockable(t); err != nil {
		return invalid(verb, at, err)
	}
	return option(func(a *applier, g given) { a.addRule(&rule{given: g.by(verb, at), kind: kind, typ: t}) })
}

// StrictAll makes every mock strict.
func StrictAll(at site.Site) Option {
	return option(func(a *applier, g given) { a.addRule(&rule{given: g.by("StrictAll", at), kind: strictRule}) })
}

// A Stub is the option that puts a script in play. The zero Stub is a misuse.
type Stub struct {
	script *double.Script
	broken Option // the first mistake in the chain
}

// When starts a stub.
func When(expression any, args []any, at site.Site) Stub {
	script, err := double.NewScript(expression, args, at)
	if err != nil {
		return Stub{broken: invalid("When", at, err)}
	}
	return Stub{script: script}
}

// Then returns s with the answer that extend adds.
func Then(s Stub, verb string, at site.Site, extend func(*double.Script) (*double.Script, error)) Stub {
	if s.script == nil {
		return s
	}
	script, err := extend(s.script)
	if err != nil {
		return Stub{broken: invalid("When(...)."+verb, at, err)}
	}
	return Stub{script: script}
}

func (s Stub) apply(a *applier, g given) {
	switch {
	case s.broken != nil:
		s.broken.apply(a, g)
	case s.script == nil:
		a.refuse(report.Misusef("the zero automock.Stub names no method; make one with automock.When"))
	default:
		a.addRule(&rule{given: g.by("When", s.script.Site), kind: stubRule, typ: s.script.Method.Owner, stub: double.Stub{Script: s.script}})
	}
}

// Setup has fn called once the options are in.
func Setup(fn any, at site.Site) Option {
	sig, err := signatureOf(fn, "set-up")
	if err == nil && len(sig.outs) > 0 {
		err = fmt.Errorf("the func returns a %s, which would be lost; return at most an error, or give the func to automock.Provide",
			method.TypeName(sig.outs[0].typ))
	}
	if err != nil {
		return invalid("Setup", at, err)
	}
	return option(func(a *applier, g given) {
		a.setups = append(a.setups, &reg{given: g.by("Setup", at), value: reflect.ValueOf(fn), sig: sig})
	})
}

type bundle []Option

func (b bundle) apply(a *applier, g given) {
	for _, o := range b {
		a.take(o, g)
	}
}

// Bundle makes one option of many.
func Bundle[O Option](opts []O) Option {
	all := make(bundle, len(opts))
	for i, o := range opts {
		all[i] = o
	}
	return all
}

// Defaults makes o lose to all others.
func Defaults(o Option) Option {
	return option(func(a *applier, g given) {
		g.isDefault = true
		o.apply(a, g)
	})
}

// At confines o to the slots with this name.
func At(name string, o Option, at site.Site) Option {
	if name == "" {
		return invalid("At", at, errNoName)
	}
	return option(func(a *applier, g given) {
		g.scope = &scope{outer: g.scope, name: name, site: at}
		a.addScope(g.by("At", at))
		o.apply(a, g)
	})
}

var errNoName = errors.New(`the name is empty; name a slot, as in "replica", "NewMirror.replica" or "NewMirror.1"`)

// Limit sets how many events the journal keeps.
func Limit(events int, at site.Site) Option {
	if events < 1 {
		return invalid("Limit", at, fmt.Errorf("a limit of %d leaves room for no call; give at least 1, or use automock.NoRecording", events))
	}
	return wholeContainer("Limit", at, func(a *applier, g given) {
		if a.limitSet = a.limitSet || !g.isDefault; !g.isDefault || !a.limitSet {
			a.journal.SetLimit(events)
		}
	})
}

// NoRecording turns the journal off.
func NoRecording(at site.Site) Option {
	return wholeContainer("NoRecording", at, func(a *applier, _ given) { a.journal.TurnOff() })
}

// MadeAt says which of the user's lines the container stands for, where none is on the stack.
func MadeAt(at site.Site) Option { return option(func(a *applier, _ given) { a.at = at }) }

func wholeContainer(verb string, at site.Site, o option) Option {
	return option(func(a *applier, g given) {
		if g.scope != nil {
			invalid(verb, at, errors.New("it is for the whole container; move it out of At")).apply(a, g)
			return
		}
		o(a, g)
	})
}
