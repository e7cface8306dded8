package clinic

import (
	"context"
	"errors"
	"log/slog"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/testkit"
)

// Each test here fails by one mistake. Its comment says which, and after "Named by:" gives the regular
// expressions, between back quotes, that the output must have matched for the mistake to count as named.

var (
	errDeclined = errors.New("declined")
	noon        = time.Date(2030, 1, 2, 12, 0, 0, 0, time.UTC)
	request     = Request{Patient: "p1", Doctor: "kim"}

	ada    = automock.When(Patients.Find, "p1").Return(&Patient{ID: "p1", Phone: "555", Active: true}, nil)
	free   = automock.When(Calendar.Free, "kim").Return([]Slot{{ID: "s1", Start: noon}}, nil)
	fee    = automock.When(Tariff.Fee).Return(500, nil)
	now    = automock.When(Clock.Now).Return(noon.Add(-24 * time.Hour))
	booked = automock.When(Visits.Get, "v1").Do(func(context.Context, string) (*Visit, error) {
		return &Visit{ID: "v1", Patient: "p1", Slot: "s1", Start: noon, Fee: 500}, nil
	})

	service = testkit.For[*Service](NewService)
	happy   = service.With(ada, free, fee, now, booked)
)

// The calendar is not stubbed. Named by: `Calendar\.Free` `not stubbed`
func TestAForgottenStub(t *testing.T) {
	svc, _ := service.Build(t, ada)
	_, err := svc.Book(t.Context(), request)
	require.NoError(t, err)
}

// The patient is not stubbed, and a helper rejects the empty one. Named by: `Patients\.Find` `not stubbed`
func TestAForgottenStubBehindAHelper(t *testing.T) {
	svc, c := service.Build(t, free, fee)
	_, _ = svc.Book(t.Context(), request)
	assertions.Called(t, c, Visits.Insert)
}

// The fee is not stubbed, so nothing is charged. Named by: `Tariff\.Fee` `not stubbed`
func TestAnEmptyValueIsPassedOn(t *testing.T) {
	svc, c := service.Build(t, ada, free)
	_, err := svc.Book(t.Context(), request)
	require.NoError(t, err)
	assertions.Called(t, c, Billing.Charge, "p1", 500)
}

// The patient is not stubbed, and has no policy. Named by: `Patients\.Find` `not stubbed`
func TestAPanicOnAnEmptyValue(t *testing.T) {
	svc, _ := service.Build(t)
	number, _ := svc.PolicyOf(t.Context(), "p1")
	assert.Equal(t, "A-1", number)
}

// No visits are stubbed, so the loop never runs. Named by: `Visits\.Due` `not stubbed`
func TestALoopOverNothing(t *testing.T) {
	svc, c := service.Build(t)
	_, err := svc.Remind(t.Context())
	require.NoError(t, err)
	assertions.Called(t, c.At("mail"), Sender.Send)
}

// The recipe stubs another doctor than the row asks for. Named by: `Calendar\.Free` `"kim"` `"lee"` `planted_test\.go:\d+`
func TestARecipeStubsOtherArguments(t *testing.T) {
	testkit.Table(t, happy, (*Service).Book, []testkit.Case[Request, *Visit]{{
		Name: "another doctor",
		In:   Request{Patient: "p1", Doctor: "lee"},
		Want: &Visit{ID: "v-s1", Patient: "p1", Slot: "s1", Start: noon, Fee: 500},
	}})
}

// The test's own stub has a slip in its argument. Named by: `Patients\.Find` `"p-1"` `"p1"`
func TestAStubWithASlip(t *testing.T) {
	svc, c := service.Build(t, free, automock.When(Patients.Find, "p-1").Return(&Patient{ID: "p1", Active: true}, nil))
	_, _ = svc.Book(t.Context(), request)
	assertions.Logged(t, c, slog.LevelInfo, "booked")
}

// The stub is for the mail, and the code sends a text. Named by: `Sender\.Send` `"mail"` `sms`
func TestAStubForAnotherSlot(t *testing.T) {
	svc, c := happy.Build(t, automock.At("mail", automock.When(Sender.Send).Fail(errDeclined)))
	_, _ = svc.Book(t.Context(), request)
	assertions.Logged(t, c, slog.LevelWarn, "no confirmation")
}

// Nothing runs the transaction's func. Named by: `Ledger\.InTx` `Invoke`
func TestADroppedCallback(t *testing.T) {
	svc, c := service.Build(t)
	require.NoError(t, svc.Settle(t.Context(), "kim", 500))
	assertions.Called(t, c, Tx.Post, "kim", 500)
}

// The code updates where it should insert. Named by: `Visits\.Update`
func TestTheWrongMethod(t *testing.T) {
	Bug = "updates"
	svc, c := happy.Build(t)
	visit, err := svc.Book(t.Context(), request)
	require.NoError(t, err)
	assertions.Called(t, c, Visits.Insert, visit)
}

// The stub is on Visits, and the code reads through VisitReader. Named by: `VisitReader\.Get` `Mocked\[.*Visits\]`
func TestAnotherInterface(t *testing.T) {
	testkit.Table(t, happy, (*Service).Receipt, []testkit.Case[string, string]{{Name: "paid", In: "v1", Want: "v1: 500"}})
}

// The inbox never says that it is done. Named by: `Inbox\.Next` `not stubbed`
func TestARunawayLoop(t *testing.T) {
	svc, _ := service.Build(t, automock.Limit(999))
	require.NoError(t, svc.Drain(t.Context()))
}

// The code logs a failed charge and carries on. Named by: `Billing\.Charge` `carried on`
func TestTheCodeCarriesOn(t *testing.T) {
	Bug = "carries on"
	svc, c := happy.Build(t, automock.When(Billing.Charge).Fail(errDeclined))
	_, _ = svc.Book(t.Context(), request)
	assertions.NotCalled(t, c, Visits.Insert)
}

// The code drops the error of the refund. Named by: `Billing\.Refund` `carried on`
func TestTheCodeDropsAnError(t *testing.T) {
	Bug = "drops the error"
	testkit.Table(t, happy, testkit.NoResult((*Service).Cancel), []testkit.Case[string, testkit.None]{{
		Name:    "no refund",
		Given:   []automock.Option{automock.When(Billing.Refund).Fail(errDeclined)},
		In:      "v1",
		WantErr: errDeclined,
	}})
}

// The subtests share a container, and the first one's stub stays. Named by: `parent` `"declined"`
func TestAParentsContainer(t *testing.T) {
	svc, c := happy.Build(t)
	t.Run("declined", func(t *testing.T) {
		c.Apply(automock.When(Billing.Charge).Fail(errDeclined))
		_, err := svc.Book(t.Context(), request)
		require.Error(t, err)
	})
	t.Run("paid", func(t *testing.T) {
		_, _ = svc.Book(t.Context(), request)
		assertions.Called(t, c, Visits.Insert)
	})
}

// The check does not wait for the goroutine. Named by: `goroutine` `Eventually`
func TestAGoroutineStillRuns(t *testing.T) {
	svc, c := service.Build(t)
	svc.Thank(t.Context(), "p1", make(chan struct{}))
	assertions.Called(t, c.At("mail"), Sender.Send, "p1", "Thank you")
}

// The recipe misspells a slot. Named by: `"tarrif"` `"tariff"`
func TestAMisspeltSlotInARecipe(t *testing.T) {
	svc, _ := service.With(ada, free, automock.At("tarrif", fee)).Build(t)
	visit, err := svc.Book(t.Context(), request)
	require.NoError(t, err)
	assert.Equal(t, 500, visit.Fee)
}

// The constructor cannot parse the empty setting. Named by: `Settings\.Get` `not stubbed`
func TestAConstructorRejectsAnEmptyValue(t *testing.T) {
	automock.Build[*Desk](t, NewDesk)
}

// The stub's patient is not active. Named by: `Patients\.Find` `Active`
func TestAStubLacksAField(t *testing.T) {
	testkit.Sweep(t, happy.With(automock.When(Patients.Find).Return(&Patient{ID: "p1"}, nil)), func(s *Service, ctx context.Context) error {
		_, err := s.Book(ctx, request)
		return err
	}, testkit.Tolerate(Sender.Send))
}

// Nothing gives the configuration, so the page size is zero. Named by: `config` `zero`
func TestAnEmptyConfiguration(t *testing.T) {
	svc, _ := service.Build(t, automock.When(Visits.Due).Return(make([]Visit, 4), nil))
	pages, _ := svc.Pages(t.Context())
	assert.Equal(t, 2, pages)
}
