// Package importnames imports packages under the names that its mocks would have.
package importnames

import (
	MockShelf "strings"
	NewMockClock "time"
)

type Shelf interface{ Label() *MockShelf.Builder }

type Clock interface{ Now() NewMockClock.Time }

type Service struct {
	Shelf Shelf
	Clock Clock
}

func NewService(shelf Shelf, clock Clock) *Service { return &Service{shelf, clock} }
