// Package aliastointernal depends on types that it can spell only through another package's aliases.
package aliastointernal

import (
	"shapes/dep/crates"
	"shapes/dep/facade"
)

type Booth interface {
	Sell() (facade.Ticket, facade.Stub)
}

type Service struct {
	Gate  facade.Gate
	Booth Booth
	Yard  crates.Yard
}

func NewService(gate facade.Gate, booth Booth, yard crates.Yard) *Service {
	return &Service{gate, booth, yard}
}
