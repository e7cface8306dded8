package generated

import (
	"context"
	"errors"
	"log/slog"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
)

var (
	march = time.Date(2026, time.March, 1, 0, 0, 0, 0, time.UTC)
	april = time.Date(2026, time.April, 1, 0, 0, 0, 0, time.UTC)
	sub   = Subscription{ID: "7", Email: "owner@example.com", Cents: 900, PaidUntil: march}
)

func TestDeclinedCardIsReported(t *testing.T) {
	renewer, c := automock.Build[*Renewer](t, NewRenewer,
		automock.Setup(func(repo *MockRepo, gateway *MockGateway) {
			repo.EXPECT().Get(gomock.Any(), "7").Return(sub, nil)
			gateway.EXPECT().Authorize(gomock.Any(), "7", int64(900)).Return(nil, ErrDeclined)
		}),
	)

	require.ErrorIs(t, renewer.Renew(t.Context(), "7"), ErrDeclined)

	assertions.Called(t, c, Mailer.Send, sub.Email, "Please update your card")
	assertions.NotCalled(t, c, Repo.Extend)
}

func TestMoneyIsTakenOnceTheMonthIsOnRecord(t *testing.T) {
	renewer, c := automock.Build[*Renewer](t, NewRenewer, automock.When(Repo.Get).Return(sub, nil))
	gomock.InOrder(
		automock.Mock(c, NewMockRepo).EXPECT().Extend(gomock.Any(), "7", april).Return(nil),
		automock.Mock(c, NewMockHold).EXPECT().Capture(gomock.Any()).Return(nil),
	)

	require.NoError(t, renewer.Renew(t.Context(), "7"))
}

func TestMoneyIsLetGoIfTheMonthIsNotRecorded(t *testing.T) {
	down := errors.New("database is down")
	renewer, c := automock.Build[*Renewer](t, NewRenewer, automock.When(Repo.Extend).Fail(down))
	hold := automock.Mock(c, NewMockHold)
	hold.EXPECT().Release(gomock.Any()).Return(nil)
	hold.EXPECT().Capture(gomock.Any()).Times(0)

	require.ErrorIs(t, renewer.Renew(t.Context(), "7"), down)
}

// A generated mock needs no container: with a plain controller it is as strict as one from mockgen.
func TestWithoutAContainer(t *testing.T) {
	ctrl := gomock.NewController(t)
	repo := NewMockRepo(ctrl)
	repo.EXPECT().Get(gomock.Any(), "7").DoAndReturn(func(ctx context.Context, _ string) (Subscription, error) {
		return Subscription{}, ctx.Err()
	})
	renewer := NewRenewer(repo, NewMockGateway(ctrl), NewMockMailer(ctrl), slog.Default())
	ctx, cancel := context.WithCancel(t.Context())
	cancel()

	require.ErrorIs(t, renewer.Renew(ctx, "7"), context.Canceled)
}
