// Package crates publishes generic internal types through aliases, and keeps a constraint to itself.
package crates

import "shapes/dep/crates/internal/impl"

type (
	Box[T any] = impl.Box[T]
	Crane      = impl.Crane
	Yard       = impl.Yard
	Tag        = impl.Tag
)

type size interface{ ~int | ~uint }

type Ruler[S size] interface{ Measure() S }
