package besidemockgen

import (
	"testing"

	"github.com/mockrig/mockrig/automock"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"
)

func TestBuildsWithoutBeingGivenThem(t *testing.T) {
	svc, _ := automock.Build[*Service](t, NewService, automock.When(Clock.Now).Return(12))

	require.Equal(t, 12, svc.Clock.Now())
	require.IsType(t, &MockBesidemockgenMailer{}, svc.Mailer)
}

func TestTheyStillWork(t *testing.T) {
	clock := NewMockClock(gomock.NewController(t))
	clock.EXPECT().Now().Return(3)

	require.Equal(t, 3, clock.Now())
}

func TestTheyWorkInAContainer(t *testing.T) {
	svc, c := automock.Build[*Service](t, NewService)
	automock.Mock(c, NewMockClock).EXPECT().Now().Return(4)

	require.Equal(t, 4, svc.Clock.Now())
}
