// Package pricing is a concrete collaborator.
package pricing

import (
	"context"
	"time"
)

type Surge interface {
	Percent(ctx context.Context, zone string) (int64, error)
}

type Meter struct {
	surge Surge
	unit  time.Duration
}

func NewMeter(surge Surge) *Meter { return &Meter{surge: surge, unit: time.Minute} }

func (m *Meter) Price(ctx context.Context, zone string, took time.Duration) (int64, error) {
	percent, err := m.surge.Percent(ctx, zone)
	if err != nil {
		return 0, err
	}
	units := int64(took / m.unit)
	return units * 10 * percent / 100, nil
}
