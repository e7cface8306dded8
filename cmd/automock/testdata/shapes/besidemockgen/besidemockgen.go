// Package besidemockgen has mocks from mockgen already, in a test file and in an ordinary one.
package besidemockgen

type Mailer interface{ Send(to string) error }

type Clock interface{ Now() int }

type Service struct {
	Mailer Mailer
	Clock  Clock
}

func NewService(mailer Mailer, clock Clock) *Service { return &Service{mailer, clock} }
