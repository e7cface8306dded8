package suspect

import (
	"iter"
	"reflect"
	"runtime"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/match"
)

// A Container is the owner of a journal, as a suspect sees it.
type Container interface {
	// Setting describes the container. panicStack is nil unless the test panicked.
	Setting(panicStack iter.Seq[runtime.Frame]) Setting
}

// A Setting is what a test arranged.
type Setting struct {
	Test     any // the container's
	At       site.Site
	Stubs    []Stub // oldest first
	Misnamed []Misnamed
	Zeros    []Zero
	Mocked   []reflect.Type
	// StandIn is the cause and the remedy of a panic inside a stand-in.
	StandIn []string
}

// A Stub is one automock.When.
type Stub struct {
	Method  *method.Method
	Args    *match.Args
	Site    site.Site
	Scope   string // the names given to At, quoted, or ""
	Default bool   // it is a recipe's, or in Defaults
	Matched bool
	Fails   bool // one of its answers is an error
	// Returns is set if it gives results of its own, and UsesArguments if it may fill in an argument or call one.
	Returns, UsesArguments bool
	// Governs are the mocks that obey it.
	Governs []journal.Mock
}

// Misnamed is a name given to At that fits no slot.
type Misnamed struct {
	Scope   string // as in [Stub]
	Nearest string // the name that was probably meant, or ""
	Site    site.Site
	Default bool
}

// A Zero is a constructor's parameter, or a field of one, that nothing provided.
type Zero struct {
	Constructor site.Location
	Index       int
	Field       string
	Name        string // the slot's full name
	Type        reflect.Type
	// StandIn is set if the parameter is a stand-in of this struct type.
	StandIn reflect.Type
}
