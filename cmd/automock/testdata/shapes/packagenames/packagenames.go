// Package packagenames declares names that a mock would import, or takes for predeclared.
package packagenames

import (
	"shapes/dep/lookup"

	userGomock "shapes/dep/gomock"
	userReflect "shapes/dep/reflect"
)

type any struct{}

var gomock, reflect, mockrt, time, url, byte, nil = 1, 2, 3, 4, 5, 6, 7

func append() {}

type Mirror interface {
	lookup.Finder
	Show(a userGomock.Value, rest ...userReflect.Value) any
}

type Service struct {
	Mirror Mirror
	Writer interface{ Write(p []uint8) (int, error) }
}

func NewService(deps Service) *Service { return &deps }
