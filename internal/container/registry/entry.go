package registry

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/failure/source"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// An Entry is one registration. The functions that make one return an error that ends with the remedy.
type Entry struct {
	Given
	Kind  Kind
	Seq   int // its place among the entries
	Outs  []Output
	Value reflect.Value // the value, or the func
	Sig   *Signature    // of the func
	Names []string      // of members
	// Struct is set if the value is made by filling its fields, which take the place of parameters.
	Struct bool
}

// A Kind is what an entry registers.
type Kind uint8

// The kinds of entry.
const (
	Value     Kind = iota
	Once           // a constructor that is called once
	Transient      // one that is called for each slot
	Mocked         // a mock of the type
	Mockgen        // a constructor such as mockgen's NewMockRepo
	Members        // the names of the elements of the type's collections
	StandIn        // no registration, but what the planner makes for a pointer that has none
)

// An Offer is one output of an entry. The zero Offer is none.
type Offer struct {
	*Entry
	Out *Output
}

// Offer returns the ith output.
func (e *Entry) Offer(i int) Offer { return Offer{e, &e.Outs[i]} }

// Constructs reports whether e is a constructor of real values.
func (e *Entry) Constructs() bool { return e.Kind == Once || e.Kind == Transient }

// Mocks reports whether e asks for a mock.
func (e *Entry) Mocks() bool { return e.Kind == Mocked || e.Kind == Mockgen }

// Func returns the name and place of e's func.
func (e *Entry) Func() *source.Func { return source.Of(e.Value) }

// Gives reports whether e offers a t under this dig name.
func (e *Entry) Gives(t reflect.Type, name string) bool {
	return slices.ContainsFunc(e.Outs, func(out Output) bool { return out.Type == t && out.Name == name && out.Group == "" })
}

// DrawsOn reports whether e takes a func or another interface that returns a t, as a pool or a router does.
func (e *Entry) DrawsOn(t reflect.Type) bool {
	return e.Constructs() && slices.ContainsFunc(e.Sig.Needs, func(need reflect.Type) bool {
		return need != t && method.Mockable(need) &&
			slices.ContainsFunc(method.SetOf(need).Methods, func(m *method.Method) bool { return slices.Contains(m.Out, t) })
	})
}

// NewValue registers v for its type.
func NewValue(v reflect.Value) Entry { return Entry{Value: v, Outs: []Output{{Type: v.Type()}}} }

// NewMocked registers a mock for t.
func NewMocked(t reflect.Type) (Entry, error) {
	return Entry{Kind: Mocked, Outs: []Output{{Type: t}}}, Mockable(t)
}

// Mockable says why t can have no mock or spy, or returns nil.
func Mockable(t reflect.Type) error {
	if method.Mockable(t) {
		return nil
	}
	return fmt.Errorf("only funcs and interfaces with methods, other than error, can be mocked or spied on, "+
		"and %s is not one; name the interface that the code takes", method.TypeName(t))
}

// NewMembers registers the names of the elements of t's collections.
func NewMembers(t reflect.Type, names []string) (Entry, error) {
	sorted := slices.Sorted(slices.Values(names))
	for i, name := range sorted {
		switch {
		case name == "":
			return Entry{}, errors.New("a name is empty; give each member a name for At to find it by")
		case i > 0 && name == sorted[i-1]:
			return Entry{}, fmt.Errorf("two members are named %q; give each its own name", name)
		}
	}
	return Entry{Kind: Members, Names: slices.Clone(names), Outs: []Output{{Type: t}}}, nil
}

// NewConstructor registers the results of fn.
func NewConstructor(kind Kind, fn any) (Entry, error) {
	e, err := newFunc(kind, fn, "constructor")
	if err == nil && len(e.Outs) == 0 {
		return e, fmt.Errorf("a %s returns no value, so it is no constructor; to run it for its effects, give it to automock.Setup",
			method.TypeName(e.Value.Type()))
	}
	e.Struct = err == nil && len(e.Sig.Params) == 1 && e.Sig.Params[0] == reflect.TypeFor[Filled]()
	if e.Struct && e.Outs[0].Type.Elem().Kind() != reflect.Struct {
		return e, fmt.Errorf("automock.Struct needs a struct type, and %s is not one; name the struct itself, with no star", method.TypeName(e.Outs[0].Type.Elem()))
	}
	for i, out := range e.Outs {
		if slices.ContainsFunc(e.Outs[:i], func(o Output) bool { return o.Type == out.Type && o.Tags == out.Tags && o.Group == "" }) {
			return e, fmt.Errorf("the constructor returns two values of type %s, and a slot could not tell them apart; "+
				"give each its own constructor, in automock.At", method.TypeName(out.Type))
		}
	}
	return e, err
}

// Filled is the one parameter of automock.Struct, by which it is known. It holds a pointer to the filled struct.
type Filled struct{ Pointer any }

// NewStandIn returns the entry that makes a stand-in of t, a pointer type. It is never added to a registry.
func NewStandIn(t reflect.Type) *Entry {
	return &Entry{Kind: StandIn, Struct: true, Outs: []Output{{Type: t}}}
}

// NewSetup registers a func that is called for its effects.
func NewSetup(fn any) (Entry, error) {
	e, err := newFunc(Value, fn, "set-up")
	if len(e.Outs) > 0 {
		err = fmt.Errorf("the func returns a %s, which would be lost; return at most an error, or give the func to automock.Provide",
			method.TypeName(e.Outs[0].Type))
	}
	return e, err
}

// IsOption is embedded in every option, so that one which stands in a func's place can be named as such.
type IsOption struct{}

func (IsOption) isOption() {}

func newFunc(kind Kind, fn any, role string) (Entry, error) {
	v := reflect.ValueOf(fn)
	switch _, isOption := fn.(interface{ isOption() }); {
	case fn == nil || v.Kind() == reflect.Func && v.IsNil():
		return Entry{}, fmt.Errorf("the %s is nil; pass a func", role)
	case isOption:
		return Entry{}, fmt.Errorf("an option stands where the %s belongs; pass a func", role)
	case v.Kind() != reflect.Func:
		return Entry{}, fmt.Errorf("a value of type %s is not a func; pass the %s without calling it, or give the value to automock.Use",
			method.TypeName(v.Type()), role)
	}
	sig := signatureOf(v.Type())
	return Entry{Kind: kind, Value: v, Sig: sig, Outs: sig.outs}, nil
}

// Making returns the offer of e's that a test means when it builds a t, or the zero Offer.
func (e *Entry) Making(t reflect.Type) Offer {
	i := slices.IndexFunc(e.Outs, func(out Output) bool { return out.Type == t })
	if i < 0 {
		i = slices.IndexFunc(e.Outs, func(out Output) bool { return out.Type.AssignableTo(t) })
	}
	if i >= 0 {
		return e.Offer(i)
	}
	for i := range e.Value.Type().NumOut() {
		if e.Value.Type().Out(i) == t && embedsMarker(t, "Out") {
			return Offer{e, &Output{Type: t, result: i}}
		}
	}
	return Offer{}
}
