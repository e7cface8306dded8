// Package generated is where generated mocks and containers meet: the registry of mocks, and the
// hook through which a container takes over a mock's calls.
package generated

import (
	"reflect"
	"sync"

	"go.uber.org/mock/gomock"
)

// A Maker makes generated mocks of one interface.
type Maker struct {
	Interface reflect.Type
	Mock      reflect.Type
	New       func(*gomock.Controller) any
}

var registry = struct {
	sync.RWMutex
	byInterface map[reflect.Type]*Maker
	byMock      map[reflect.Type]*Maker
}{
	byInterface: map[reflect.Type]*Maker{},
	byMock:      map[reflect.Type]*Maker{},
}

// Register adds a maker. Of two for one interface the later is preferred: a package is initialised
// after its imports, so that is the one nearest the test.
func Register(m *Maker) {
	registry.Lock()
	defer registry.Unlock()
	registry.byInterface[m.Interface] = m
	registry.byMock[m.Mock] = m
}

// For returns the preferred maker for an interface, or nil.
func For(iface reflect.Type) *Maker {
	registry.RLock()
	defer registry.RUnlock()
	return registry.byInterface[iface]
}

// Making returns the maker whose mocks have the given type, or nil.
func Making(mock reflect.Type) *Maker {
	registry.RLock()
	defer registry.RUnlock()
	return registry.byMock[mock]
}
