package assertions_test

import (
	"context"
	"fmt"
	"log"
	"log/slog"
	"net/http"
	"sync"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/stretchr/testify/assert"
	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/trace"
	"go.uber.org/zap"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
	"github.com/mockrig/mockrig/fakes/promfake"
	"github.com/mockrig/mockrig/fakes/zapfake"
	"github.com/mockrig/mockrig/internal/testhelp/backport"
)

// everything is a subject with every kind of sink.
type everything struct {
	Repo     Repo
	Slog     *slog.Logger
	Std      *log.Logger
	Zap      *zap.Logger
	Recorder *fakes.Recorder
	Client   *http.Client
	Tracer   trace.Tracer
	Meter    metric.Meter
	Registry prometheus.Registerer
}

var adapters = automock.Provide(otelfake.New, zapfake.New, promfake.New)

// Shared by parallel tests, as patterns may be.
var (
	job   = event.Span("job")
	steps = []event.Pattern{
		job, event.Call(Repo.Get).In(job), event.Log(info, "slog").In(job), event.Log(info, "std"), event.Log(info, "zap").In(job),
		event.Log(info, "json"), event.Request("GET", "/rates").In(job),
	}
)

// workAndCheck has workers write to every sink while checks read, and then counts what they wrote.
func workAndCheck(t *testing.T, workers int) {
	e, c := automock.Build[*everything](t, func(e everything) *everything { return &e }, adapters)
	jobs, json := promauto.With(e.Registry).NewCounter(prometheus.CounterOpts{Name: "jobs"}), fakes.JSONLog(e.Recorder)
	var wg sync.WaitGroup
	for i := range workers {
		backport.Go(&wg, func() {
			ctx, span := e.Tracer.Start(t.Context(), "job")
			defer span.End()
			_, _ = e.Repo.Get(ctx, fmt.Sprint(i))
			e.Slog.InfoContext(ctx, "slog")
			e.Std.Print("std")
			e.Zap.Info("zap", zap.Any("ctx", ctx))
			_, _ = fmt.Fprintln(json, `{"msg":"json"}`)
			fetch(ctx, e.Client)
			count(ctx, e.Meter)
			jobs.Inc()
		})
		backport.Go(&wg, func() {
			assertions.Eventually(t, c, time.Hour, event.Call(Repo.Get, fmt.Sprint(i)).In(job))
			assertions.Eventually(t, c, time.Hour, job)
			assertions.Measured(t, c, "jobs", anything)
			assert.NotEmpty(t, outcome(t, never(c, job)), "a failure reads the whole timeline")
		})
	}
	wg.Wait()

	assertions.InOrder(t, c, steps...)
	for _, p := range steps {
		assertions.Times(t, c, workers, p)
	}
	assertions.Measured(t, c, "jobs", workers)
	assertions.Measured(t, c, "paid", workers)
}

func TestParallelTestsSeeOnlyTheirOwnEvents(t *testing.T) {
	for workers := 1; workers <= 8; workers++ {
		t.Run(fmt.Sprint(workers), func(t *testing.T) {
			t.Parallel()
			workAndCheck(t, workers)
		})
	}
}

// A bubble does not end while it has a goroutine, so this also shows that none is left behind.
func TestEverySinkWorksInABubble(t *testing.T) {
	for range 2 { // what the first leaves in a library's globals must not upset the second
		backport.Bubble(t, func(t *testing.T) {
			start := time.Now()
			workAndCheck(t, 4)
			assert.Zero(t, time.Since(start))
		})
	}
}

func TestGlobalsAreCapturedInABubbleAndAfterIt(t *testing.T) {
	capture := func(t *testing.T) {
		r := fakes.NewRecorder()
		fakes.CaptureGlobals(t, r)
		otelfake.CaptureGlobals(t, r)
		go func() {
			slog.Info("started")
			count(t.Context(), otel.Meter("shop"))
			pay(t.Context(), otel.Tracer("shop"))
		}()
		assertions.Eventually(t, r, time.Hour, event.Span("pay"))
		assertions.Logged(t, r, info, "started")
		assertions.Measured(t, r, "paid", 1)
	}
	backport.Bubble(t, capture)
	backport.Bubble(t, capture)
	t.Run("outside", capture)
}

func TestAHandlerThatWaitsEndsWithItsTest(t *testing.T) {
	backport.Bubble(t, func(t *testing.T) {
		c := automock.New(t)
		h := automock.Get[*fakes.HTTP](c)
		h.Handle("/", http.HandlerFunc(func(_ http.ResponseWriter, req *http.Request) { <-req.Context().Done() }))
		go fetch(automock.Get[context.Context](c), h.Client())

		assertions.Eventually(t, c, time.Hour, event.Request("GET", "/rates"))
	})
}
