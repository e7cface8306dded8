// Package clinic books appointments. It is the service in which the tests plant mistakes.
package clinic

import (
	"context"
	"errors"
	"time"
)

// The errors of the service.
var (
	ErrUnknownPatient = errors.New("unknown patient")
	ErrSuspended      = errors.New("the patient is suspended")
	ErrNoSlot         = errors.New("no free slot")
	ErrTooLate        = errors.New("too late to cancel")
)

type Patient struct {
	ID, Name, Phone string
	Active          bool
	Policy          *Policy
}

type Policy struct{ Number string }

type Slot struct {
	ID, Doctor string
	Start      time.Time
}

type Visit struct {
	ID, Patient, Slot string
	Start             time.Time
	Fee               int
	Cancelled         bool
}

type Note struct {
	Visit, Text string
}

type Patients interface {
	Find(ctx context.Context, id string) (*Patient, error)
}

type Calendar interface {
	Free(ctx context.Context, doctor string) ([]Slot, error)
	Hold(ctx context.Context, slot string) error
	Release(ctx context.Context, slot string) error
}

type VisitReader interface {
	Get(ctx context.Context, id string) (*Visit, error)
	Due(ctx context.Context) ([]Visit, error)
}

type Visits interface {
	VisitReader
	Insert(ctx context.Context, v *Visit) error
	Update(ctx context.Context, v *Visit) error
}

type Tariff interface {
	Fee(ctx context.Context, doctor string) (int, error)
}

type Billing interface {
	Charge(ctx context.Context, patient string, cents int) error
	Refund(ctx context.Context, patient string, cents int) error
}

type Sender interface {
	Send(ctx context.Context, to, text string) error
}

type Ledger interface {
	InTx(ctx context.Context, work func(Tx) error) error
}

type Tx interface {
	Post(account string, cents int) error
}

type Inbox interface {
	Next(ctx context.Context) (note Note, done bool, err error)
	Ack(ctx context.Context, visit string) error
}

type Blocklist interface {
	Has(ctx context.Context, patient string) (bool, error)
}

type Settings interface {
	Get(key string) (string, error)
}

type Clock interface {
	Now() time.Time
}

type Config struct{ PageSize int }
