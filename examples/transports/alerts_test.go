package transports

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/testkit"
)

var (
	ann     = Contact{Email: "ann@example.com", Phone: "+15550100"}
	errDown = errors.New("down")
	alerter = testkit.For[*Alerter](NewAlerter, automock.When(Rota.OnCall).Return(ann, nil))
)

func TestARoutineAlertWakesNobody(t *testing.T) {
	a, c := alerter.Build(t)

	require.NoError(t, a.Raise(t.Context(), Alert{Text: "disk at 80%"}))

	assertions.Called(t, c.At("email"), Transport.Send, ann.Email, "disk at 80%")
	assertions.NotCalled(t, c.At("sms"), Transport.Send)
}

func TestAnUrgentAlertGoesBothWays(t *testing.T) {
	a, c := alerter.Build(t)

	require.NoError(t, a.Raise(t.Context(), Alert{Text: "disk full", Urgent: true}))

	assertions.Called(t, c.At("email"), Transport.Send, ann.Email, "disk full")
	assertions.Called(t, c.At("sms"), Transport.Send, ann.Phone, "disk full")
}

func TestSMSStandsInForEmail(t *testing.T) {
	a, c := alerter.Build(t, automock.At("email", automock.When(Transport.Send).Fail(errDown)))

	require.NoError(t, a.Raise(t.Context(), Alert{Text: "disk at 80%"}))

	assertions.Called(t, c.At("sms"), Transport.Send, ann.Phone, "disk at 80%")
}

func TestNothingGetsThrough(t *testing.T) {
	// With no At, a stub is for both transports.
	a, _ := alerter.Build(t, automock.When(Transport.Send).Fail(errDown))

	require.ErrorIs(t, a.Raise(t.Context(), Alert{Text: "disk full"}), errDown)
}
