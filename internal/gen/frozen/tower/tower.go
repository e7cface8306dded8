// Package tower is the frozen sample of mocks that are not registered, because the tests inside their
// interface's package import them. Like package frozen, neither it nor mocks/mocks.go may change.
package tower

// A Ringer is plain.
type Ringer interface{ Ring(times int) error }

// A Feed is generic.
type Feed[T any] interface{ Next() T }

// A Tower needs one of each.
type Tower struct {
	ringer Ringer
	hours  Feed[int]
}

// New returns a tower.
func New(ringer Ringer, hours Feed[int]) *Tower { return &Tower{ringer, hours} }

// Strike rings the next hour.
func (t *Tower) Strike() error { return t.ringer.Ring(t.hours.Next()) }
