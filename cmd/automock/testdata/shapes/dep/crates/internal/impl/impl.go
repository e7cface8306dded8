// Package impl can be imported only from beneath dep/crates.
package impl

type Box[T any] struct{ Item T }

type Tag = struct{ code int }

type Crane interface{ Lift(b Box[string]) }

type Yard interface {
	Stack(boxes ...Box[int]) Crane
	Label() struct{ code int }
}
