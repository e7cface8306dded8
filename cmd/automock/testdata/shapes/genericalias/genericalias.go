// Package genericalias has a generic alias, two names for one interface, and a constraint out of reach.
package genericalias

import (
	"io"

	"shapes/dep/crates"
	"shapes/dep/generic"
)

type Index[V any] = generic.Table[string, V]

type (
	Closer   = io.Closer
	WordFeed = generic.Feed[string]
)

type Service struct {
	Index  Index[bool]
	Closer Closer
	Plain  io.Closer
	Words  WordFeed
	Feed   generic.Feed[string]
	Ruler  crates.Ruler[int]
}

func NewService(deps Service) *Service { return &deps }
