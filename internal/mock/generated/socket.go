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

// A Socket is where a container plugs its engine into a generated mock.
type Socket struct {
	// An atomic pointer is opaque to reflect.DeepEqual and fmt, which would otherwise walk from a
	// mock into its whole container.
	engine atomic.Pointer[Engine]
}

// Plug sends the mock's calls to e from now on.
func (s *Socket) Plug(e Engine) { s.engine.Store(&e) }

// PlugAt is Plug for an engine that already has a place on the heap.
func (s *Socket) PlugAt(e *Engine) { s.engine.Store(e) }

// Engine returns what is plugged in. It is nil for an empty or nil socket.
func (s *Socket) Engine() Engine {
	if s == nil {
		return nil
	}
	if e := s.engine.Load(); e != nil {
		return *e
	}
	return nil
}

// A Host is the reporter of a controller that belongs to a container.
type Host interface {
	// Accept is told of each generated mock that is made with the controller.
	Accept(mock any, s *Socket)
}

// Offer returns a socket for mock if ctrl belongs to a container, and otherwise nil.
func Offer(ctrl *gomock.Controller, mock any) *Socket {
	if ctrl == nil {
		return nil
	}
	host, ok := ctrl.T.(Host)
	if !ok {
		return nil
	}
	s := new(Socket)
	host.Accept(mock, s)
	return s
}

// Quiet is the reporter that a plugged mock marks itself a helper on. The engine finds the line to
// blame by itself, so nothing needs doing, and only Helper is ever called.
type Quiet struct{ gomock.TestReporter }

// Helper does nothing.
func (Quiet) Helper() {}
