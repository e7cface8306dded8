// Package sealednames has sealed interfaces that cannot be embedded under their own names.
package sealednames

import "shapes/dep/guarded"

type Meter interface {
	guarded.Marker
	Meter() string
}

type Gauge[T any] interface {
	guarded.Marker
	Gauge(T)
	link()
}

type hidden interface {
	guarded.Marker
	Show()
}

type Service struct {
	Meter   Meter
	Gauge   Gauge[int]
	Hidden  hidden
	Literal interface {
		guarded.Marker
		Reset()
	}
}

func NewService(deps Service) *Service { return &deps }
