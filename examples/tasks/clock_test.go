package tasks

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/automock"
)

type Sessions struct{ now func() time.Time }

func NewSessions(now func() time.Time) *Sessions { return &Sessions{now} }

func (s *Sessions) Expired(began time.Time) bool { return s.now().Sub(began) > time.Hour }

func TestASessionExpires(t *testing.T) {
	noon := time.Date(2024, 5, 6, 12, 0, 0, 0, time.UTC)
	sessions, _ := automock.Build[*Sessions](t, NewSessions,
		automock.When(automock.Func[func() time.Time]()).Return(noon).Return(noon.Add(2*time.Hour)),
	)

	require.False(t, sessions.Expired(noon))
	require.True(t, sessions.Expired(noon))
}
