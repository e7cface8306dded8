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

type Planner interface{ Plan() }

type Route struct{ planner Planner }

func MakeRoute(planner Planner) *Route { return &Route{planner} }

func (r *Route) Planner() Planner { return r.planner }

type Inherited interface{ Inherit() }

type Base struct{ inherited Inherited }

func (b Base) Inherited() Inherited { return b.inherited }
