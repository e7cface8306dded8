// Package wiring has a parameter struct, a constructor and an object for other packages to use.
package wiring

type (
	Cache   interface{ Evict() }
	Queue   interface{ Push() }
	Pricer  interface{ Price() int }
	Private interface{ Hide() }
	Socket  interface{ Dial() }
)

type Deps struct {
	Cache  Cache
	Nested struct{ Queue Queue }
}

// Pool has state, so a container never makes one.
type Pool struct {
	Socket Socket
	open   int
}

type Table struct{ Pricer Pricer }

func MakeTable(pricer Pricer) *Table { return &Table{pricer} }

type Holder struct{ private Private }

func (h *Holder) Private() Private { return h.private }
