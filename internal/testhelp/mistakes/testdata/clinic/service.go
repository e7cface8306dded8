package clinic

import (
	"context"
	"fmt"
	"log/slog"
	"time"
)

// Bug names the mistake that is planted in the service itself, if any is.
var Bug string

type Service struct {
	patients  Patients
	calendar  Calendar
	visits    Visits
	archive   VisitReader
	tariff    Tariff
	billing   Billing
	sms, mail Sender
	ledger    Ledger
	inbox     Inbox
	blocklist Blocklist
	clock     Clock
	config    Config
	log       *slog.Logger
}

func NewService(patients Patients, calendar Calendar, visits Visits, archive VisitReader, tariff Tariff, billing Billing,
	sms, mail Sender, ledger Ledger, inbox Inbox, blocklist Blocklist, clock Clock, config Config, log *slog.Logger,
) *Service {
	return &Service{patients, calendar, visits, archive, tariff, billing, sms, mail, ledger, inbox, blocklist, clock, config, log}
}

type Request struct{ Patient, Doctor string }

func (s *Service) Book(ctx context.Context, r Request) (*Visit, error) {
	blocked, err := s.blocklist.Has(ctx, r.Patient)
	if err != nil {
		return nil, fmt.Errorf("blocklist: %w", err)
	}
	if blocked {
		return nil, ErrSuspended
	}
	patient, err := s.patient(ctx, r.Patient)
	if err != nil {
		return nil, err
	}
	slots, err := s.calendar.Free(ctx, r.Doctor)
	if err != nil {
		return nil, fmt.Errorf("calendar: %w", err)
	}
	if len(slots) == 0 {
		s.log.Warn("fully booked", "doctor", r.Doctor)
		return nil, ErrNoSlot
	}
	fee, err := s.tariff.Fee(ctx, r.Doctor)
	if err != nil {
		return nil, fmt.Errorf("tariff: %w", err)
	}
	visit := &Visit{ID: "v-" + slots[0].ID, Patient: patient.ID, Slot: slots[0].ID, Start: slots[0].Start, Fee: fee}
	if err := s.calendar.Hold(ctx, visit.Slot); err != nil {
		return nil, fmt.Errorf("hold: %w", err)
	}
	if err := s.billing.Charge(ctx, patient.ID, fee); err != nil {
		s.log.Error("charge failed", "err", err)
		if Bug != "carries on" {
			_ = s.calendar.Release(ctx, visit.Slot)
			return nil, fmt.Errorf("charge: %w", err)
		}
	}
	if Bug == "updates" {
		err = s.visits.Update(ctx, visit)
	} else {
		err = s.visits.Insert(ctx, visit)
	}
	if err != nil {
		return nil, fmt.Errorf("save: %w", err)
	}
	if Bug != "sends nothing" {
		if err := s.sms.Send(ctx, patient.Phone, "You are booked"); err != nil {
			s.log.Warn("no confirmation", "err", err)
		}
	}
	s.log.Info("booked", "visit", visit.ID)
	return visit, nil
}

func (s *Service) patient(ctx context.Context, id string) (*Patient, error) {
	p, err := s.patients.Find(ctx, id)
	if err != nil {
		return nil, fmt.Errorf("find %s: %w", id, err)
	}
	if p.ID == "" {
		return nil, ErrUnknownPatient
	}
	if !p.Active {
		return nil, ErrSuspended
	}
	return p, nil
}

func (s *Service) Cancel(ctx context.Context, id string) error {
	visit, err := s.visits.Get(ctx, id)
	if err != nil {
		return err
	}
	if visit.Start.Sub(s.clock.Now()) < time.Hour {
		return ErrTooLate
	}
	visit.Cancelled = Bug != "forgets the flag"
	if err := s.visits.Update(ctx, visit); err != nil {
		return err
	}
	if Bug == "drops the error" {
		_ = s.billing.Refund(ctx, visit.Patient, visit.Fee)
	} else if err := s.billing.Refund(ctx, visit.Patient, visit.Fee); err != nil {
		return fmt.Errorf("refund: %w", err)
	}
	return s.calendar.Release(ctx, visit.Slot)
}

func (s *Service) PolicyOf(ctx context.Context, id string) (string, error) {
	patient, err := s.patients.Find(ctx, id)
	if err != nil {
		return "", err
	}
	s.log.Debug("policy read", "patient", id)
	return patient.Policy.Number, nil
}

func (s *Service) Receipt(ctx context.Context, id string) (string, error) {
	visit, err := s.archive.Get(ctx, id)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("%s: %d", visit.ID, visit.Fee), nil
}

func (s *Service) Remind(ctx context.Context) (sent int, err error) {
	due, err := s.visits.Due(ctx)
	if err != nil {
		return 0, err
	}
	for _, visit := range due {
		if err := s.mail.Send(ctx, visit.Patient, "See you tomorrow"); err != nil {
			return sent, err
		}
		sent++
	}
	s.log.Info("reminded", "count", sent)
	return sent, nil
}

func (s *Service) Pages(ctx context.Context) (int, error) {
	due, err := s.visits.Due(ctx)
	if err != nil {
		return 0, err
	}
	count := len(due)
	return count / s.config.PageSize, nil
}

func (s *Service) Settle(ctx context.Context, doctor string, cents int) error {
	err := s.ledger.InTx(ctx, func(tx Tx) error {
		if err := tx.Post("clinic", -cents); err != nil {
			return err
		}
		return tx.Post(doctor, cents)
	})
	if err != nil {
		return fmt.Errorf("settle: %w", err)
	}
	s.log.Info("settled", "doctor", doctor)
	return nil
}

func (s *Service) Drain(ctx context.Context) error {
	for {
		note, done, err := s.inbox.Next(ctx)
		if err != nil {
			return err
		}
		if done {
			return nil
		}
		s.log.Info("note", "visit", note.Visit, "at", s.clock.Now())
		if err := s.inbox.Ack(ctx, note.Visit); err != nil {
			return err
		}
	}
}

// Thank sends its message once the visit is over.
func (s *Service) Thank(ctx context.Context, patient string, over <-chan struct{}) {
	go func() {
		select {
		case <-over:
			_ = s.mail.Send(ctx, patient, "Thank you")
		case <-ctx.Done():
		}
	}()
}

// A Desk works out its hours when it is made.
type Desk struct{ Opens time.Duration }

func NewDesk(settings Settings, log *slog.Logger) (*Desk, error) {
	text, err := settings.Get("opens")
	if err != nil {
		return nil, err
	}
	opens, err := time.ParseDuration(text)
	if err != nil {
		return nil, fmt.Errorf("opening time: %w", err)
	}
	log.Info("desk ready")
	return &Desk{opens}, nil
}
