//go:build go1.25

package worker

import (
	"errors"
	"log/slog"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/testkit"
)

var errDown = errors.New("the broker is down")

func TestRunRetriesWithBackoff(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, c := relay.Build(t, automock.When(Broker.Publish).Fail(errDown).Fail(errDown).Return(nil))
		start := time.Now()

		go r.Run(t.Context())

		assertions.Eventually(t, c, time.Hour, event.Call(Outbox.Remove, "m-1"))
		assertions.Times(t, c, 3, event.Call(Broker.Publish, hello))
		assert.Equal(t, time.Minute+time.Second+2*time.Second, time.Since(start))
	})
}

func TestRunKeepsWhatItCannotPublish(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, c := relay.Build(t, automock.When(Broker.Publish).Fail(errDown))

		go r.Run(t.Context())

		assertions.Eventually(t, c, time.Hour, event.Log(slog.LevelError, "outbox not flushed", "err", errDown))
		assertions.Times(t, c, 3, event.Call(Broker.Publish))
		assertions.NotCalled(t, c, Outbox.Remove)
	})
}

func TestFlushReportsWhatItDoesNotRetry(t *testing.T) {
	testkit.Sweep(t, relay, (*Relay).Flush, testkit.Bubble(), testkit.Tolerate(Broker.Publish))
}
