package signup

import (
	"errors"
	"log/slog"
	"testing"

	"github.com/stretchr/testify/suite"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/testkit"
)

type RegisterSuite struct{ testkit.Suite[*Service] }

func TestRegister(t *testing.T) { suite.Run(t, new(RegisterSuite)) }

func (s *RegisterSuite) SetupSuite() {
	s.Recipe = testkit.For[*Service](NewService, automock.When(Hasher.Hash, "secret").Return("hashed", nil))
}

func (s *RegisterSuite) register(email string) error {
	return s.Subject().Register(s.T().Context(), email, "secret")
}

func (s *RegisterSuite) TestStoresTheHash() {
	s.Require().NoError(s.register("Ann@Example.com"))

	assertions.Called(s.T(), s.Container(), Users.Create, User{Email: "ann@example.com", PasswordHash: "hashed"})
	assertions.Called(s.T(), s.Container(), Mailer.Welcome, "ann@example.com")
}

func (s *RegisterSuite) TestWelcomesNobodyTwice() {
	s.Build(automock.When(Users.Create).Fail(ErrTaken))

	s.Require().ErrorIs(s.register("ann@example.com"), ErrTaken)

	assertions.NotCalled(s.T(), s.Container(), Mailer.Welcome)
}

func (s *RegisterSuite) TestOutlivesTheMailer() {
	s.Build(automock.When(Mailer.Welcome).Fail(errors.New("the mail server is down")))

	s.Require().NoError(s.register("ann@example.com"))

	assertions.Logged(s.T(), s.Container(), slog.LevelWarn, "welcome not sent", "email", "ann@example.com")
}

func (s *RegisterSuite) TestRefusesBadAddresses() {
	for _, email := range []string{"ann", "ann@", "@example.com"} {
		s.Run(email, func() {
			s.Require().ErrorIs(s.register(email), ErrBadAddress)

			assertions.NotCalled(s.T(), s.Container(), Users.Create)
		})
	}
}
