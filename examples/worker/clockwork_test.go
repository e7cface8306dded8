package worker

import (
	"testing"
	"time"

	"github.com/jonboulle/clockwork"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
)

// With no bubble, the test's own clock takes the place of the recipe's.
func TestRunWaitsForTheInterval(t *testing.T) {
	clock := clockwork.NewFakeClock()
	r, c := relay.Build(t, automock.Use(clock))

	go r.Run(t.Context())

	require.NoError(t, clock.BlockUntilContext(t.Context(), 1))
	assertions.NotCalled(t, c, Outbox.Pending)

	clock.Advance(time.Minute)
	assertions.Eventually(t, c, 10*time.Second, event.Call(Broker.Publish, hello))
}
