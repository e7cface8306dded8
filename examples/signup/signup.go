// Package signup registers users. Its tests are a testify suite.
package signup

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/mail"
	"strings"
)

// The errors that a user can put right.
var (
	ErrBadAddress = errors.New("not an email address")
	ErrTaken      = errors.New("the address is taken")
)

// A User has signed up.
type User struct {
	Email        string
	PasswordHash string
}

// Users stores users. Create returns [ErrTaken] for an address that it has.
type Users interface {
	Create(ctx context.Context, user User) error
}

// A Hasher makes a password safe to store.
type Hasher interface {
	Hash(password string) (string, error)
}

// A Mailer writes to users.
type Mailer interface {
	Welcome(ctx context.Context, email string) error
}

// A Service registers users.
type Service struct {
	users  Users
	hasher Hasher
	mailer Mailer
	log    *slog.Logger
}

// NewService returns a service that works through these dependencies.
func NewService(users Users, hasher Hasher, mailer Mailer, log *slog.Logger) *Service {
	return &Service{users, hasher, mailer, log}
}

// Register stores a user under the address in lower case, and welcomes them if it can.
func (s *Service) Register(ctx context.Context, email, password string) error {
	address, err := mail.ParseAddress(email)
	if err != nil {
		return ErrBadAddress
	}
	user := User{Email: strings.ToLower(address.Address)}
	if user.PasswordHash, err = s.hasher.Hash(password); err != nil {
		return fmt.Errorf("hashing: %w", err)
	}
	if err := s.users.Create(ctx, user); err != nil {
		return fmt.Errorf("storing %s: %w", user.Email, err)
	}
	if err := s.mailer.Welcome(ctx, user.Email); err != nil {
		s.log.WarnContext(ctx, "welcome not sent", "email", user.Email, "err", err)
	}
	return nil
}
