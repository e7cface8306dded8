package generated

import (
	"sync/atomic"

	"go.uber.org/mock/gomock"
)

// An Engine answers for one generated mock.
type Engine interface {
	Call(receiver any, method string, args ...any) []any
	Expect(method string)
}

// A Hook is where a container attaches its engine to a generated mock.
type Hook struct {
	// An atomic pointer is opaque to reflect.DeepEqual and fmt, which would otherwise walk from a
	// mock into its whole container.
	engine atomic.Pointer[Engine]
}

// Attach sends the mock's calls to e from now on.
func (h *Hook) Attach(e Engine) { h.engine.Store(&e) }

// AttachAt is Attach for an engine that already has a place on the heap.
func (h *Hook) AttachAt(e *Engine) { h.engine.Store(e) }

// Engine returns what is attached. It is nil for an empty or nil hook.
func (h *Hook) Engine() Engine {
	if h == nil {
		return nil
	}
	if e := h.engine.Load(); e != nil {
		return *e
	}
	return nil
}

// A Host is the reporter of a controller that belongs to a container.
type Host interface {
	// Accept is told of each generated mock that is made with the controller.
	Accept(mock any, h *Hook)
}

// Offer returns a hook for mock if ctrl belongs to a container, and otherwise nil.
func Offer(ctrl *gomock.Controller, mock any) *Hook {
	if ctrl == nil {
		return nil
	}
	host, ok := ctrl.T.(Host)
	if !ok {
		return nil
	}
	h := new(Hook)
	host.Accept(mock, h)
	return h
}

// Quiet is the reporter that an attached mock marks itself a helper on. The engine finds the line to
// blame by itself, so nothing needs doing, and only Helper is ever called.
type Quiet struct{ gomock.TestReporter }

// Helper does nothing.
func (Quiet) Helper() {}
