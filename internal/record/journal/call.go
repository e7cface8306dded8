package journal

import (
	"context"
	"sync/atomic"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// A Mock is the receiver of calls. Mocks are compared by identity.
type Mock interface {
	// Slot returns the name that tells the mock from others of its type, or "" if it needs none. It
	// may read source files, so call it only for a message.
	Slot() string
}

// A Call is one call to a mock, spy or func. It is added before it is answered.
type Call struct {
	Mock   Mock
	Method *method.Method
	// Args are copies made at the call, the context included. Variadic ones are listed one by one.
	Args []any
	// Passed are the arguments themselves, in the order of Args, or nil if none of them is a pointer or a map
	// that was copied. They may have changed since, so they are good only for their identity.
	Passed []any
	Site   site.Site

	outcome atomic.Pointer[Outcome]
}

// An Outcome is how a call ended. Calls may share one.
type Outcome struct {
	Results  []any // copies made on return; nil if the call panicked
	Panicked bool
	Panic    any
	By       Layer
	// Withheld is set if, after a sweep's fault, a func that the stub invoked returned an error and the call did not.
	Withheld bool
	Stub     *site.Site // the When that answered, if one did
}

// A Layer is what answered a call.
type Layer uint8

// The layers.
const (
	ByDefault Layer = iota
	ByExpectation
	ByStub
	ByReal
	ByRefusal // the call failed the test, and got the default answer
	ByFault
)

// String returns the layer's name in a timeline.
func (l Layer) String() string {
	return [...]string{"default", "expectation", "stub", "real", "unexpected", "injected"}[l]
}

// Where returns the line that made the call.
func (c *Call) Where() site.Site { return c.Site }

// Outcome returns how the call ended, or nil if it has not.
func (c *Call) Outcome() *Outcome { return c.outcome.Load() }

// Finish records how the call ended.
func (c *Call) Finish(o *Outcome) { c.outcome.Store(o) }

// Context returns the call's context, or nil.
func (c *Call) Context() context.Context {
	if c.Method.Context < 0 {
		return nil
	}
	ctx, _ := c.Args[c.Method.Context].(context.Context)
	return ctx
}
