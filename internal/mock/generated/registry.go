// Package generated is where generated mocks and containers meet: the registry of mocks, and the
// hook through which a container takes over a mock's calls.
package generated

import (
	"reflect"
	"sync/atomic"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/typecache"
)

// A Maker makes generated mocks of one interface.
type Maker struct {
	Interface reflect.Type
	Mock      reflect.Type
	New       func(*gomock.Controller) any
}

// A Choice holds the preferred maker of one interface or mock type.
type Choice struct{ maker atomic.Pointer[Maker] }

// Maker returns the maker, or nil if none has been registered so far.
func (c *Choice) Maker() *Maker { return c.maker.Load() }

var byInterface, byMock typecache.Cache[*Choice]

func newChoice(reflect.Type) *Choice { return new(Choice) }

// Register adds a maker. Of two for one interface the later is preferred: a package is initialised
// after its imports, so that is the one nearest the test.
func Register(m *Maker) {
	byMock.Get(m.Mock, newChoice).maker.Store(m)
	For(m.Interface).maker.Store(m)
}

// For returns the choice for an interface.
func For(iface reflect.Type) *Choice { return byInterface.Get(iface, newChoice) }

// Making returns the maker whose mocks have the given type, or nil.
func Making(mock reflect.Type) *Maker { return byMock.Get(mock, newChoice).Maker() }
