package worker

import (
	"testing"
	"time"

	"github.com/jonboulle/clockwork"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/testkit"
)

var hello = Message{ID: "m-1", Body: "hello"}

// In a bubble the real clock is a fake one, which jumps ahead whenever every goroutine waits.
var relay = testkit.For[*Relay](NewRelay,
	automock.Provide(clockwork.NewRealClock),
	automock.Use(Config{Interval: time.Minute, Backoff: time.Second, Retries: 2}),
	automock.When(Outbox.Pending).Return([]Message{hello}, nil).Return(nil, nil),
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
