package assertions_test

import (
	"context"
	"fmt"
	"io"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/trace"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
)

func traced() (*fakes.Recorder, trace.Tracer) {
	r := fakes.NewRecorder()
	_, tracer, _, _ := otelfake.New(r)
	return r, tracer
}

// checkout records checkout > pay > charge, with a log line and a request in charge, and a line outside.
func checkout(t *testing.T) *fakes.Recorder {
	r, tracer := traced()
	ctx, root := tracer.Start(t.Context(), "checkout", trace.WithAttributes(attribute.String("id", "7")))
	ctx, pay := tracer.Start(ctx, "pay")
	ctx, charge := tracer.Start(ctx, "charge")
	charge.SetAttributes(attribute.Int("cents", 250), attribute.StringSlice("cards", []string{"a", "b"}))
	charge.AddEvent("retry", trace.WithAttributes(attribute.Int("attempt", 1)))
	charge.AddEvent("backoff", trace.WithAttributes(attribute.Int("attempt", 2)))
	send(ctx, t, fakes.NewHTTP(r), "POST", "https://pay.test/charges", "")
	fakes.Slog(r).WarnContext(ctx, "declined")
	charge.RecordError(fmt.Errorf("pay: %w", errDeclined))
	charge.SetStatus(codes.Error, "declined")
	charge.End()
	pay.End()
	root.SetStatus(codes.Ok, "")
	root.End()
	fakes.Slog(r).Info("done")
	return r
}

func TestSpanPatterns(t *testing.T) {
	r, root, pay, charge := checkout(t), event.Span("checkout"), event.Span("pay"), event.Span("charge")
	fits(t, r, 3, event.Span(anything))
	fits(t, r, 2, event.Span(anything).In(root))
	for _, p := range []event.Pattern{
		event.Span("checkout", "id", "7"), event.Span("charge", "cents", 250, "cards", []string{"a", "b"}),
		charge.In(root), charge.ChildOf(pay), charge.ChildOf(pay.ChildOf(root)), charge.In(pay).In(root),
		charge.WithEvent("retry"), charge.WithEvent("retry", "attempt", 1).WithEvent(anything, "attempt", 2),
		charge.WithError(errDeclined), charge.WithError("pay: card declined"), charge.WithError(assertions.Contains("card")),
		event.Span(anything).WithError(anything), charge.WithStatus(codes.Error), charge.WithStatus(codes.Error, "declined"),
		root.WithStatus(codes.Ok), event.Span(anything).WithStatus(codes.Unset),
		event.Log(warn, "declined").In(root), event.Log(warn, "declined").In(charge.WithError(errDeclined)),
		event.Request("POST", "/charges").In(pay), charge, // which narrowing left as it was
	} {
		fits(t, r, 1, p)
	}
	for _, p := range []event.Pattern{
		event.Span("check"), event.Span("checkout", "id", "8"), event.Span("pay", "id", "7"), root.In(root), root.In(charge),
		charge.ChildOf(root), root.ChildOf(event.Span(anything)), charge.In(root.In(pay)), charge.In(pay).In(event.Span("other")),
		charge.WithEvent("retry", "attempt", 2), charge.WithEvent("gave up"), pay.WithEvent(anything),
		charge.WithError(io.EOF), charge.WithError("card declined"), pay.WithError(anything),
		charge.WithStatus(codes.Ok), charge.WithStatus(codes.Error, "other"), event.Log(info, "done").In(event.Span(anything)),
		event.Log(warn, "declined").In(event.Span("checkout", "id", "8")), event.Request("POST", "/charges").In(event.Span("other")),
	} {
		fits(t, r, 0, p)
	}
	assertions.Traced(t, r, "charge", "cents", 250)
}

func TestNarrowingTwiceFromOnePatternKeepsThemApart(t *testing.T) {
	r, base := checkout(t), event.Span("charge").WithEvent("retry").WithEvent("backoff").In(event.Span("pay")).In(event.Span("pay")).In(event.Span("pay"))
	yes, inRoot := base.WithStatus(codes.Error), base.In(event.Span("checkout"))
	no, inOther := base.WithStatus(codes.Ok), base.In(event.Span("other"))
	fits(t, r, 1, yes)
	fits(t, r, 1, inRoot)
	fits(t, r, 0, no)
	fits(t, r, 0, inOther)
}

func TestTraced(t *testing.T) {
	s, r, charge := newTranscript(t), checkout(t), event.Span("charge")
	once := func(why string, p event.Pattern) {
		t.Helper()
		s.fails(why, func(t tb) bool { return assertions.Times(t, r, 1, p) })
	}
	s.fails("an attribute", func(t tb) bool { return assertions.Traced(t, r, "charge", "cents", 300) })
	once("all the rest", charge.ChildOf(event.Span("checkout")).WithEvent("gave up").WithError(io.EOF).WithStatus(codes.Ok))
	once("a line outside", event.Log(info, "done").In(charge))
}

func TestASpanThatWasNeverEnded(t *testing.T) {
	s := newTranscript(t)
	r, tracer := traced()
	ctx, span := tracer.Start(t.Context(), "leak")
	span.SetAttributes(attribute.Int("n", 1))
	fakes.Slog(r).InfoContext(ctx, "inside")
	leak := event.Span("leak", "n", 1)

	s.fails("Traced", func(t tb) bool { return assertions.Traced(t, r, "leak") })
	s.fails("Times", func(t tb) bool { return assertions.Times(t, r, 1, leak) })
	s.fails("Never", func(t tb) bool { return assertions.Never(t, r, leak) })
	s.fails("InOrder", func(t tb) bool { return assertions.InOrder(t, r, leak, event.Log(info, "inside")) })
	s.fails("Eventually", func(t tb) bool { return assertions.Eventually(t, r, 0, leak) })
	fits(t, r, 1, event.Log(info, "inside").In(leak))
	span.End()
	fits(t, r, 1, leak)
}

func TestSpanMisuse(t *testing.T) {
	s, r, span := newTranscript(t), fakes.NewRecorder(), event.Span("s")
	never := func(why string, p event.Pattern) {
		t.Helper()
		s.misuse(why, func(t tb) bool { return assertions.Never(t, r, p) })
	}
	fakes.StdLog(r).Print("m")
	s.misuse("no tracer, Traced", func(t tb) bool { return assertions.Traced(t, r, "s") })
	never("no tracer", span)
	never("no tracer, In", event.Log(info, "x").In(span))
	otelfake.New(r)
	never("a logger that passes no context", event.Log(info, "m").In(span))
	fits(t, r, 0, event.Log(info, "another").In(span))
	never("In a log line", span.In(event.Log(info, "m")))
	never("In a bad span", span.In(event.Span(7)))
	never("In the zero pattern", span.In(event.Pattern{}))
	never("ChildOf on a log line", event.Log(info, "m").ChildOf(span))
	never("WithEvent on a log line", event.Log(info, "m").WithEvent("e"))
	never("WithError on a request", event.Request("GET", "/").WithError(io.EOF))
	never("WithStatus on a request", event.Request("GET", "/").WithStatus(codes.Ok))
	never("an event's key alone", span.WithEvent("e", "k"))
	never("a nil error", span.WithError(nil))
	never("a status that is none", span.WithStatus(time.Second))
	never("a nil status", span.WithStatus(nil))
	never("a description with Ok", span.WithStatus(codes.Ok, "fine"))
	never("two descriptions", span.WithStatus(codes.Error, "a", "b"))
}

func TestASpanIDTellsWhichSpanALineIsIn(t *testing.T) {
	r, tracer := traced()
	_, span := tracer.Start(context.Background(), "s")
	_, _ = fmt.Fprintf(fakes.JSONLog(r), `{"msg":"m","span_id":%q}`, span.SpanContext().SpanID())
	span.End()
	fits(t, r, 1, event.Log(info, "m").In(event.Span("s")))
}

// A panic taken for "no match" would let Never hold.
func TestAMatchersPanicIsReportedFromEveryPartOfAPattern(t *testing.T) {
	r, charge := checkout(t), event.Span("charge")
	for _, p := range []event.Pattern{
		event.Span("charge", "cents", explosive), charge.WithEvent(explosive), charge.WithEvent("retry", "attempt", explosive),
		charge.WithError(explosive), charge.In(event.Span(explosive)), charge.ChildOf(event.Span("pay").In(event.Span(explosive))),
		event.Request("POST", explosive), event.Request("POST", anything).WithBody(explosive),
	} {
		assert.Contains(t, outcome(t, never(r, p)), "kaboom", "%s", p)
	}
	late := gomock.Cond(func(name string) bool { return name[len("pay")] == 0 })
	assert.Contains(t, outcome(t, func(t tb) bool { return assertions.InOrder(t, r, charge, event.Span(late)) }), "out of range")
}

func TestWhatASpanFailureLeavesOut(t *testing.T) {
	r, tracer := traced()
	ctx := t.Context()
	for _, name := range []string{"a", "b", "c", "d", "e"} {
		ctx, _ = tracer.Start(ctx, name)
	}
	fakes.Slog(r).InfoContext(ctx, "m")
	once := func(p event.Pattern) string {
		return outcome(t, func(t tb) bool { return assertions.Times(t, r, 1, p) })
	}

	deep := once(event.Log(info, "m").In(event.Span("other")))
	assert.Contains(t, deep, `+ in: span "e" in span "d" in span "c" in span "b"`+"\n")
	assert.NotContains(t, deep, "InfoContext", "the line has a span")
	assert.Contains(t, once(event.Span("a").WithEvent("retry")), "+ event: (none)")
	assert.Contains(t, once(event.Span(anything)), "happened 5 times, not 1")
	assert.Contains(t, outcome(t, func(t tb) bool { return assertions.Times(t, r, 5, event.Span(anything)) }), `the span "a" was never ended`)
}
