// Package frozen keeps the generator's promise that a committed file goes on working.
//
// Its file v1_test.go was written for mockrt.V1 and is never generated again: every later mockrig must
// compile it and pass its tests. So the declarations here, and in package vault, must not change either.
// A new version of the contract gets a new sample.
package frozen

import (
	"context"

	"github.com/mockrig/mockrig/internal/gen/frozen/vault"
)

// A Store has each kind of method: plain, variadic, without results, and one that go vet knows.
type Store interface {
	Get(ctx context.Context, id string) (int, error)
	Find(table string, ids ...int) Feed[string]
	Flush()
	ReadByte() (byte, error)
}

// A Feed is generic.
type Feed[T any] interface{ Next() T }

// Numbers is an alias.
type Numbers = Feed[int]

// A Service needs one of each kind of mock.
type Service struct {
	Store   Store
	Numbers Numbers
	Sealed  vault.Sealed
	Vault   vault.Vault
}
