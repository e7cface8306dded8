// Package foreignunexported depends on an interface with signatures that it cannot spell.
package foreignunexported

import "shapes/unexportedtypes"

type Service struct{ Vault unexportedtypes.Vault }

func NewService(vault unexportedtypes.Vault) *Service { return &Service{vault} }
