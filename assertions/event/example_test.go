package event_test

import (
	"context"
	"fmt"

	"go.opentelemetry.io/otel/trace"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
)

// exampleT stands in for the *testing.T that an example does not have.
type exampleT struct{}

func (exampleT) Helper()                           {}
func (exampleT) Errorf(format string, args ...any) { fmt.Printf(format+"\n", args...) }

func ExamplePattern_WithKind() {
	t, r := exampleT{}, fakes.NewRecorder()
	_, tracer, _, _ := otelfake.New(r)
	_, span := tracer.Start(context.Background(), "charge", trace.WithSpanKind(trace.SpanKindClient))
	span.End()

	fmt.Println(assertions.Times(t, r, 1, event.Span("charge").WithKind(trace.SpanKindClient)))
	// Output: true
}

func ExamplePattern_WithLink() {
	t, r := exampleT{}, fakes.NewRecorder()
	_, tracer, _, _ := otelfake.New(r)
	sent, publish := tracer.Start(context.Background(), "publish")
	publish.End()
	_, consume := tracer.Start(context.Background(), "consume", trace.WithLinks(trace.LinkFromContext(sent)))
	consume.End()

	byPattern := event.Span("consume").WithLink(event.Span("publish"))
	byContext := event.Span("consume").WithLink(publish.SpanContext())
	fmt.Println(assertions.Times(t, r, 1, byPattern), assertions.Times(t, r, 1, byContext))
	// Output: true true
}
