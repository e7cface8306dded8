// Package model has the types of a bicycle hire scheme.
package model

import (
	"errors"
	"time"
)

var (
	ErrNotFound  = errors.New("not found")
	ErrForbidden = errors.New("forbidden")
	ErrFlat      = errors.New("battery too low")
)

type State int

const (
	Unknown State = iota
	Docked
	Riding
	Broken
)

type Rider struct {
	ID, Email string
	Roles     []string
	Wallet    *Wallet
}

func (r Rider) May(role string) bool {
	for _, have := range r.Roles {
		if have == role {
			return true
		}
	}
	return false
}

type Wallet struct{ Cents int64 }

type Bike struct {
	ID      string
	State   State
	Battery int
	Zone    string
}

type Ride struct {
	ID, Rider, Bike string
	Began           time.Time
	Cents           int64
}

type Page struct {
	Rides []Ride
	Last  bool
}

type StateError struct{ State State }

func (e *StateError) Error() string { return "the bike cannot be hired in that state" }
