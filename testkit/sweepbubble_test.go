//go:build go1.25

package testkit_test

import (
	"context"
	"sync"
	"testing"
	"time"

	"github.com/mockrig/mockrig/testkit"
)

func TestABubbleThatHangs(t *testing.T) {
	impatient(t)
	outside := make(chan struct{})
	failures(t, []failure{
		{"on a lock that the error path kept", func(t *testing.T) { testkit.Sweep(t, till, (*Till).ring, testkit.Bubble()) }},
		{"on a channel from outside", func(t *testing.T) {
			testkit.Sweep(t, till, func(*Till, context.Context) error { <-outside; return nil }, testkit.Bubble())
		}},
		{"on a transaction that was left open", func(t *testing.T) {
			testkit.Sweep(t, depot, func(d *Depot, _ context.Context) error {
				_, err := d.db.Begin()
				return err
			}, testkit.Bubble())
		}},
		{"on a nil channel", func(t *testing.T) { testkit.Sweep(t, depot, (*Depot).follow, testkit.Bubble()) }},
	})
}

func TestABubbleMayWaitForAnotherTest(t *testing.T) {
	impatient(t)
	var shared sync.Mutex
	shared.Lock()
	go func() {
		defer shared.Unlock()
		time.Sleep(2 * *testkit.Patience)
	}()
	testkit.Sweep(t, shop, func(s *Shop, ctx context.Context) error {
		shared.Lock()
		defer shared.Unlock()
		return s.Keep(ctx, "k")
	}, testkit.Bubble())
}
