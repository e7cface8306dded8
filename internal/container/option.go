package container

import (
	"reflect"

	"github.com/mockrig/mockrig/internal/container/adopt"
	"github.com/mockrig/mockrig/internal/container/explain"
	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/failure/discarded"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/double"
)

// An Option is an immutable instruction to a container.
type Option interface {
	// apply is given an *applier. If that type were named here, the compiler would build every generic type that
	// it leads to once more in each test package.
	apply(a any, by registry.Given)
}

type funcOption struct {
	registry.IsOption
	verb string
	at   site.Site
	line *discarded.Line
	run  func(*applier, registry.Given)
}

func (o *funcOption) apply(a any, by registry.Given) {
	o.line.Used()
	o.run(a.(*applier), by.By(o.verb, o.at))
}

// option returns the option that runs, or if err is set one that fails the test it is given to. There is no test
// to tell when it is made.
func option(verb string, at site.Site, err error, run func(*applier, registry.Given)) Option {
	if err != nil {
		run = func(a *applier, _ registry.Given) { a.refuse(report.Misusef("automock.%s: %v", verb, err).Blame(at)) }
	}
	return &funcOption{verb: verb, at: at, line: discarded.Made(verb, at), run: run}
}

func registration(verb string, at site.Site, e registry.Entry, err error) Option {
	return option(verb, at, err, func(a *applier, by registry.Given) {
		own := e
		own.Given = by
		a.register(&own)
	})
}

// Use registers v for its type.
func Use(v reflect.Value, at site.Site) Option {
	return registration("Use", at, registry.NewValue(v), nil)
}

// Provide registers constructors that are each called at most once.
func Provide(constructors []any, at site.Site) Option {
	all := make([]Option, len(constructors))
	for i, fn := range constructors {
		all[i] = constructor("Provide", registry.Once, fn, at)
	}
	return Bundle(all)
}

// Transient registers a constructor that is called for each slot.
func Transient(fn any, at site.Site) Option {
	return constructor("Transient", registry.Transient, fn, at)
}

func constructor(verb string, kind registry.Kind, fn any, at site.Site) Option {
	e, err := registry.NewConstructor(kind, fn)
	if err == nil && double.MakesMock(e.Value.Type()) {
		e.Kind = registry.Mockgen
		if maker := adopt.Registered(e.Value); maker != nil {
			e, err = registry.NewMocked(maker.Interface)
		}
	}
	return registration(verb, at, e, err)
}

// Mocked registers a mock for t.
func Mocked(t reflect.Type, at site.Site) Option {
	e, err := registry.NewMocked(t)
	return registration("Mocked", at, e, err)
}

// Members registers the names of the elements of t's collections.
func Members(t reflect.Type, names []string, at site.Site) Option {
	e, err := registry.NewMembers(t, names)
	return registration("Members", at, e, err)
}

// Spy records the calls to t's real values.
func Spy(t reflect.Type, at site.Site) Option {
	return option("Spy", at, registry.Mockable(t), rule(registry.Spy, t))
}

// Strict makes t's mocks strict.
func Strict(t reflect.Type, at site.Site) Option {
	return option("Strict", at, registry.Mockable(t), rule(registry.Strict, t))
}

// StrictAll makes every mock strict.
func StrictAll(at site.Site) Option { return option("StrictAll", at, nil, rule(registry.Strict, nil)) }

func rule(kind registry.RuleKind, t reflect.Type) func(*applier, registry.Given) {
	return func(a *applier, by registry.Given) { a.addRule(&registry.Rule{Given: by, Kind: kind, Type: t}, nil) }
}

// Setup has fn called once the options are in.
func Setup(fn any, at site.Site) Option {
	e, err := registry.NewSetup(fn)
	return option("Setup", at, err, func(a *applier, by registry.Given) {
		own := e
		own.Given = by
		a.setups = append(a.setups, &own)
	})
}

type bundle struct {
	registry.IsOption
	options   []Option
	isDefault bool
}

func (b *bundle) apply(a any, by registry.Given) {
	if to := a.(*applier); b.isDefault {
		defer func(outer *bundle) { to.defaults = outer }(to.defaults)
		by.Default, to.defaults = true, b
	}
	for _, o := range b.options {
		a.(*applier).take(o, by)
	}
}

// Bundle makes one option of many.
func Bundle[O Option](opts []O) Option {
	all := make([]Option, len(opts))
	for i, o := range opts {
		all[i] = o
	}
	return &bundle{options: all}
}

// Defaults makes o lose to all others.
func Defaults(o Option) Option { return &bundle{options: []Option{o}, isDefault: true} }

// At confines o to the slots with this name.
func At(name string, o Option, at site.Site) Option {
	if name == "" {
		return option("At", at, registry.ErrNoName, nil)
	}
	return option("At", at, nil, func(a *applier, by registry.Given) {
		by.Scope = &registry.Scope{Outer: by.Scope, Name: name}
		a.registry.Scopes = append(a.registry.Scopes, by)
		o.apply(a, by)
	})
}

// Limit sets how many events the journal keeps.
func Limit(events int, at site.Site) Option {
	return option("Limit", at, nil, func(a *applier, by registry.Given) {
		switch {
		case events < 1:
			a.refuse(explain.NoRoom(events).Blame(at))
		case by.Scope != nil:
			a.refuse(explain.InAt(by))
		case !by.Default || !a.limitSet:
			a.limitSet = !by.Default
			a.journal.SetLimit(events)
		}
	})
}

// NoRecording turns the journal off.
func NoRecording(at site.Site) Option {
	return option("NoRecording", at, nil, func(a *applier, by registry.Given) {
		if by.Scope != nil {
			a.refuse(explain.InAt(by))
		} else {
			a.journal.TurnOff()
		}
	})
}

// MadeAt says which of the user's lines the container stands for, where none is on the stack.
func MadeAt(at site.Site) Option {
	return option("", at, nil, func(a *applier, _ registry.Given) { a.at = at })
}
