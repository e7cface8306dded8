// Package transports sends alerts by email and by SMS, which share an interface. Its tests tell the two apart
// by the names of the constructor's parameters.
package transports

import (
	"context"
	"errors"
	"fmt"
)

// A Transport delivers a text to an address.
type Transport interface {
	Send(ctx context.Context, address, text string) error
}

// A Contact says how to reach a person.
type Contact struct{ Email, Phone string }

// A Rota knows who is on call.
type Rota interface {
	OnCall(ctx context.Context) (Contact, error)
}

// An Alert is something that a person must know.
type Alert struct {
	Text   string
	Urgent bool
}

// An Alerter reaches whoever is on call.
type Alerter struct {
	rota       Rota
	email, sms Transport
}

// NewAlerter returns an alerter with these two ways to reach people.
func NewAlerter(rota Rota, email, sms Transport) *Alerter { return &Alerter{rota, email, sms} }

// Raise sends the alert by email. It sends an SMS too if the alert is urgent, or the email failed. It returns
// an error only if nothing got through.
func (a *Alerter) Raise(ctx context.Context, alert Alert) error {
	contact, err := a.rota.OnCall(ctx)
	if err != nil {
		return fmt.Errorf("finding who is on call: %w", err)
	}
	emailErr := a.email.Send(ctx, contact.Email, alert.Text)
	if emailErr == nil && !alert.Urgent {
		return nil
	}
	if smsErr := a.sms.Send(ctx, contact.Phone, alert.Text); smsErr != nil && emailErr != nil {
		return errors.Join(emailErr, smsErr)
	}
	return nil
}
