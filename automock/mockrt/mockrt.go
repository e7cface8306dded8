// Package mockrt is the little that generated mocks call. It is not for people: use package
// automock.
//
// Generated files are committed, so every name here keeps its meaning for ever. A file that needs
// more than [V1] offers will name a later version, and so fail to compile against an older mockrig.
package mockrt

import (
	"reflect"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/mock/generated"
)

// A Version names the contract that a generated file was written for.
type Version int

// V1 is the first contract.
const V1 Version = 1

// Register offers newMock, whose result implements I, to every container in this program.
func Register[I, M any](_ Version, newMock func(*gomock.Controller) M) {
	generated.Register(&generated.Maker{
		Interface: reflect.TypeFor[I](),
		Mock:      reflect.TypeFor[M](),
		New:       func(ctrl *gomock.Controller) any { return newMock(ctrl) },
	})
}

// A Caller answers a mock's calls. A [gomock.Controller] is one.
type Caller interface {
	// Call returns one value for each result. Variadic arguments are listed one by one.
	Call(receiver any, method string, args ...any) []any
}

// A Link ties one mock to its container or, if it has none, to its controller.
type Link struct {
	// The hook comes first so that reflect.DeepEqual tells two of a container's mocks apart
	// before it reaches the controller, which other goroutines may be using.
	hook *generated.Hook
	ctrl *gomock.Controller
}

// Bind returns the link for a mock that is being made with ctrl.
func Bind(ctrl *gomock.Controller, mock any) Link {
	return Link{hook: generated.Offer(ctrl, mock), ctrl: ctrl}
}

// T returns what a mock's methods call Helper on.
func (l Link) T() gomock.TestHelper {
	if l.hook.Engine() != nil {
		return generated.Quiet{}
	}
	return l.ctrl.T
}

// To returns what answers the mock's calls. The mock calls it directly, because gomock finds the
// line to blame by counting stack frames.
func (l Link) To() Caller {
	if engine := l.hook.Engine(); engine != nil {
		return engine
	}
	return l.ctrl
}

// Expect notes that method is about to get a gomock expectation, and returns the controller to
// record it with.
func (l Link) Expect(method string) *gomock.Controller {
	if engine := l.hook.Engine(); engine != nil {
		engine.Expect(method)
	}
	return l.ctrl
}
