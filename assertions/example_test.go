package assertions_test

import (
	"context"
	"fmt"
	"log/slog"
	"regexp"
	"time"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
)

// exampleT stands in for the *testing.T that an example does not have. It leaves out line numbers.
type exampleT struct{}

func (exampleT) Helper()                  {}
func (exampleT) Name() string             { return "Example" }
func (exampleT) Logf(string, ...any)      {}
func (exampleT) Failed() bool             { return false }
func (exampleT) FailNow()                 { panic("the example stopped") }
func (exampleT) Cleanup(func())           {}
func (exampleT) Context() context.Context { return context.Background() }
func (exampleT) Errorf(format string, args ...any) {
	fmt.Println(regexp.MustCompile(`\.go:\d+`).ReplaceAllString(fmt.Sprintf(format, args...), ".go"))
}

func ExampleCalled() {
	t := exampleT{}
	c := automock.New(t)
	automock.Get[Mailer](c).Send("ann")

	assertions.Called(t, c, Mailer.Send, "ann")
	assertions.Called(t, c, Mailer.Send, "bob")
	// Output:
	// Mailer.Send was not called with these arguments.
	// Closest call (example_test.go), -want +got:
	//   - "bob"
	//   + "ann"
	// Timeline:
	//   1  Mailer.Send("ann")   default
}

func ExampleArgs() {
	t := exampleT{}
	c := automock.New(t)
	mailer := automock.Get[Mailer](c)
	mailer.Send("ann")
	mailer.Send("bob")

	fmt.Println(assertions.Args[string](t, c, Mailer.Send))
	// Output: [ann bob]
}

func ExampleLogged() {
	t, r := exampleT{}, fakes.NewRecorder()
	fakes.Slog(r).Info("order paid", "id", 7, "cents", 250)

	assertions.Logged(t, r, slog.LevelInfo, "order paid", "id", 7)
	assertions.Logged(t, r, slog.LevelInfo, "order paid", "cents", 300)
	// Output:
	// no log line matched: INFO "order paid" cents=300.
	// Closest log line (example_test.go), -want +got:
	//   - cents: 300
	//   + cents: 250
	// Timeline:
	//   1  log INFO "order paid" id=7 cents=250
}

func ExampleInOrder() {
	t, r := exampleT{}, fakes.NewRecorder()
	_, tracer, _, _ := otelfake.New(r)
	ctx, span := tracer.Start(context.Background(), "pay")
	fakes.Slog(r).InfoContext(ctx, "order paid")
	span.End()
	fakes.Slog(r).Info("done")

	fmt.Println(assertions.InOrder(t, r,
		event.Log(slog.LevelInfo, "order paid").In(event.Span("pay")),
		event.Log(slog.LevelInfo, "done"),
	))
	// Output: true
}

func ExampleNever() {
	t, r := exampleT{}, fakes.NewRecorder()

	assertions.Never(t, r, event.Span("refund"))
	// Output:
	// misuse: assertions.Never could never fail: no tracer writes to the recorder.
	// Give the code a tracer from otelfake.New(r).
}

func ExampleEventually() {
	t, r := exampleT{}, fakes.NewRecorder()
	go fakes.Slog(r).Info("worker started")

	fmt.Println(assertions.Eventually(t, r, time.Minute, event.Log(slog.LevelInfo, "worker started")))
	// Output: true
}

func ExampleMeasured() {
	t, r := exampleT{}, fakes.NewRecorder()
	_, _, _, meter := otelfake.New(r)
	payments, _ := meter.Int64Counter("payments")
	payments.Add(context.Background(), 2)

	assertions.Measured(t, r, "payments", 1)
	// Output:
	// the metric payments is 2, and should be 1.
	// Its series:
	//   payments = 2
}

func ExampleLike() {
	type Order struct {
		ID      string
		Created time.Time
	}
	seven := assertions.Like(Order{ID: "7"})

	fmt.Println(seven.Matches(&Order{ID: "7", Created: time.Now()}), seven.Matches(&Order{ID: "8"}))
	// Output: true false
}
