package container

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/container/explain"
	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// A View is a container seen from some of its slots, or from all. Its methods return failures and
// leave them to the caller, so that one which blames no line falls on the caller's.
type View struct {
	c         *Container
	scope     *registry.Scope
	isDefault bool   // it was given to a Setup in Defaults
	asker     string // if it is no check that selects calls
}

func (v View) by(verb string, at site.Site) registry.Given {
	return registry.Given{Verb: verb, Site: at, Scope: v.scope, Default: v.isDefault}
}

// At narrows the view to the slots with this name.
func (v View) At(name string, at site.Site) (View, *report.Failure) {
	if name == "" {
		return v, report.Misuse("Container.At", registry.ErrNoName)
	}
	v.scope = &registry.Scope{Outer: v.scope, Name: name}
	v.c.locked(func() {
		scopes := &v.c.registry.Scopes
		if !slices.ContainsFunc(*scopes, func(other registry.Given) bool { return other.Scope.Equal(v.scope) && other.Default == v.isDefault }) {
			*scopes = append(*scopes, v.by("Container.At", at))
		}
	})
	return v, nil
}

// Get returns the container's t.
func (v View) Get(t reflect.Type, at site.Site) (reflect.Value, *report.Failure) {
	s, f := v.c.ask(t, v.by("Get", at), false)
	if f != nil {
		return reflect.Value{}, f
	}
	if s.Role != plan.Asked { // the test named a slot, and means the value that it got
		var latest reflect.Value
		if v.c.locked(func() { latest = v.c.latest[s] }); latest.IsValid() {
			return latest, nil
		}
		if s.Target != nil {
			return *s.Target, nil
		}
	}
	return v.valueOf(s, "get")
}

func (c *Container) ask(t reflect.Type, by registry.Given, quiet bool) (s *plan.Slot, f *report.Failure) {
	c.locked(func() {
		var problem *plan.Problem
		if s, problem = c.plan.Ask(t, by, quiet); problem != nil {
			f = c.explain.Problem("automock."+by.Verb, problem)
		}
	})
	return s, f
}

// Fill sets the fields of the struct that target points to, except those that are set.
func (v View) Fill(target any) *report.Failure {
	ptr := reflect.ValueOf(target)
	if ptr.Kind() != reflect.Pointer || ptr.Elem().Kind() != reflect.Struct {
		return explain.NotFillable(reflect.TypeOf(target))
	}
	var s *plan.Slot
	v.c.locked(func() { s = v.c.plan.Fill(ptr, v.scope) })
	_, f := v.valueOf(s, "fill")
	return f
}

// valueOf evaluates a slot for the test.
func (v View) valueOf(s *plan.Slot, verb string) (reflect.Value, *report.Failure) {
	value, fault := evaluation{from: v}.of(s)
	if fault != nil {
		return value, v.c.cannot(verb+" "+method.TypeName(s.Type), fault)
	}
	return value, nil
}

// AskedBy returns the view for a function that names methods and is no check, such as testkit.Tolerate.
func (v View) AskedBy(function string) View {
	v.asker = function + " of "
	return v
}

// Select implements journal.Mocks.
func (v View) Select(called *method.Method) (func(journal.Mock) bool, error) {
	c, t, scope := v.c, called.Owner, v.scope
	c.mu.Lock()
	defer c.mu.Unlock()
	if problem := c.plan.Recorded(t, scope); problem != nil {
		return nil, c.explain.Problem(cmp.Or(v.asker, "the check on ")+called.String(), problem)
	}
	var known map[*mock]bool // since comparing names is slow
	if scope != nil {
		known = map[*mock]bool{}
	}
	return func(label journal.Mock) bool {
		m, ok := label.(*mock)
		if !ok || m.Type == t && scope == nil {
			return ok
		}
		c.mu.Lock()
		defer c.mu.Unlock()
		selected, ok := known[m]
		if selected = selected || !ok && m.StandsFor(t) && m.Touches(scope); known != nil {
			known[m] = selected
		}
		return selected
	}, nil
}

// Reached implements journal.Mocks.
func (v View) Reached() (reached map[reflect.Type]bool) {
	v.c.locked(func() { reached = v.c.plan.Reached() })
	return reached
}
