// Package typeparamnames has type parameters named like things that a mock's code needs.
package typeparamnames

import (
	"shapes/dep/lookup"
	"shapes/dep/parcel"
)

type Locals[m, mr, c, ctrl, mock, ret, call, f any] interface {
	Mix(a m, b mr, rest ...c) (ctrl, mock, ret, call, f)
}

// Imports gets a method that mentions the package time.
type Imports[time, gomock, reflect, mockrt any] interface {
	lookup.Finder
	Wait(time, gomock, reflect) mockrt
}

type Predeclared[any, append, nil interface{}] interface {
	Add(first any, rest ...append) nil
}

type Blank[_, T, _ any] interface {
	Get(T int) parcel.ID
}

type Own[MockOwn, MockOwnGetCall any] interface {
	Get(MockOwn) MockOwnGetCall
}

type Service struct {
	Locals      Locals[int, int, int, int, int, int, int, int]
	Imports     Imports[int, int, int, int]
	Predeclared Predeclared[int, int, int]
	Blank       Blank[int, string, int]
	Own         Own[int, int]
}

func NewService(deps Service) *Service { return &deps }
