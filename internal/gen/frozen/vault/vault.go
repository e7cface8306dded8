// Package vault has interfaces that are hard to mock from outside it.
package vault

// A Sealed can be implemented elsewhere only by embedding it.
type Sealed interface {
	Name() string
	seal()
}

type key struct{}

// A Vault has a method whose type no other package can write.
type Vault interface {
	Open(k key) bool
}

// Open opens v.
func Open(v Vault) bool { return v.Open(key{}) }
