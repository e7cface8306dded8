package assertions_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"go.opentelemetry.io/otel/attribute"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
	"github.com/mockrig/mockrig/internal/testhelp/backport"
)

func TestInOrder(t *testing.T) {
	s, r := newTranscript(t), checkout(t)
	root, post, declined, done := event.Span("checkout"), event.Request("POST", "/charges"), event.Log(warn, "declined"), event.Log(info, "done")
	assertions.InOrder(t, r, root, event.Span("charge"), post, declined, done)
	assertions.InOrder(t, r, root, done)

	s.fails("the wrong way round", func(t tb) bool { return assertions.InOrder(t, r, root, declined, post, done) })
	s.fails("one event for two steps", func(t tb) bool { return assertions.InOrder(t, r, done, done) })
	s.fails("a step that is missing", func(t tb) bool { return assertions.InOrder(t, r, post, event.Log(info, "declined"), done) })
	s.misuse("no patterns", func(t tb) bool { return assertions.InOrder(t, r) })
	s.misuse("a bad pattern", func(t tb) bool { return assertions.InOrder(t, r, root, event.Log(info, 7)) })
	s.misuse("a matcher that panics", func(t tb) bool { return assertions.InOrder(t, r, root, event.Log(info, explosive)) })
}

// Every list of up to three steps is put to every timeline of up to four lines.
func TestInOrderIsASubsequence(t *testing.T) {
	words := []string{""}
	for i := 0; len(words[i]) < 4; i++ {
		words = append(words, words[i]+"a", words[i]+"b")
	}
	for _, logged := range words {
		r := fakes.NewRecorder()
		log := fakes.Slog(r)
		for _, letter := range logged {
			log.Info(string(letter))
		}
		for _, wanted := range words[1:15] {
			var steps []event.Pattern
			expression := ""
			for _, letter := range wanted {
				steps, expression = append(steps, event.Log(info, string(letter))), expression+string(letter)+".*"
			}
			text := outcome(t, func(t tb) bool { return assertions.InOrder(t, r, steps...) })
			assert.Equal(t, gomock.Regex(expression).Matches(logged), text == "", "%s in %s", wanted, logged)
		}
	}
}

// The bubble's clock shows that the check returns at the event, neither before it nor at a later poll.
func TestEventuallyIsWokenByEachKindOfEvent(t *testing.T) {
	backport.Bubble(t, func(t *testing.T) {
		r, tracer := traced()
		log, h, start := fakes.Slog(r), fakes.NewHTTP(r), time.Now()
		go func() {
			ctx, outer := tracer.Start(t.Context(), "outer")
			ctx, inner := tracer.Start(ctx, "inner")
			for _, step := range []func(){
				func() { log.Info("noise") },
				func() { log.InfoContext(ctx, "m") },
				func() { send(ctx, t, h, "GET", "http://a.test/x", "") },
				func() { inner.End() },
				func() { outer.SetAttributes(attribute.Bool("late", true)); outer.End() },
			} {
				time.Sleep(7 * time.Nanosecond)
				step()
			}
		}()
		for i, p := range []event.Pattern{
			event.Log(info, "m"), event.Request("GET", "/x"), event.Span("inner"), event.Log(info, "m").In(event.Span("outer", "late", true)),
		} {
			assertions.Eventually(t, r, time.Hour, p)
			assert.Equal(t, time.Duration(7*(i+2)), time.Since(start), "%s", p)
		}
		assertions.Eventually(t, r, time.Hour, event.Log(info, "noise"))
		assert.Equal(t, time.Duration(35), time.Since(start), "an event in the past counts")
	})
}

func TestEventually(t *testing.T) {
	s := newTranscript(t)
	backport.Bubble(t, func(t *testing.T) {
		r, start := fakes.NewRecorder(), time.Now()
		s.misuse("no logger", func(t tb) bool { return assertions.Eventually(t, r, 0, event.Log(info, "m")) })
		go func() {
			for range 3 {
				time.Sleep(time.Second)
				fakes.Slog(r).Warn("retrying")
			}
		}()
		s.fails("other events do not put off the deadline", func(t tb) bool { return assertions.Eventually(t, r, time.Minute, event.Log(info, "retried")) })
		s.misuse("a negative timeout", func(t tb) bool { return assertions.Eventually(t, r, -1, event.Log(warn, "retrying")) })
		s.misuse("a matcher that panics", func(t tb) bool { return assertions.Eventually(t, r, time.Hour, event.Log(warn, explosive)) })
		assert.Equal(t, time.Minute, time.Since(start))
	})
}

func TestEventuallyLooksAtAnEventOnceUntilItsSpanEnds(t *testing.T) {
	backport.Bubble(t, func(t *testing.T) {
		r, tracer := traced()
		log, looks := fakes.Slog(r), 0
		go func() {
			ctx, root := tracer.Start(t.Context(), "root")
			for range 100 {
				log.InfoContext(ctx, "tick")
				_, span := tracer.Start(ctx, "child")
				span.End()
				time.Sleep(time.Second)
			}
			log.InfoContext(ctx, "last")
			time.Sleep(time.Second)
			root.End()
		}()
		last := gomock.Cond(func(msg string) bool { looks++; return msg == "last" })
		assertions.Eventually(t, r, time.Hour, event.Log(info, last).In(event.Span("root")))
		assert.Equal(t, 101, looks)
		time.Sleep(time.Second)
	})
}

func TestEventuallySeesAnOpenSpanChangeByTheDeadline(t *testing.T) {
	backport.Bubble(t, func(t *testing.T) {
		r, tracer := traced()
		ctx, span := tracer.Start(t.Context(), "s")
		defer span.End()
		fakes.Slog(r).InfoContext(ctx, "m")
		time.AfterFunc(time.Second, func() { span.SetName("renamed") })
		assertions.Eventually(t, r, time.Minute, event.Log(info, "m").In(event.Span("renamed")))
	})
}

func TestARecorderOutlivesTheBubbleThatWaitedOnIt(t *testing.T) {
	r := fakes.NewRecorder()
	log := fakes.Slog(r)
	log.Info("before")
	backport.Bubble(t, func(t *testing.T) { assertions.Eventually(t, r, time.Second, event.Log(info, "before")) })
	log.Info("after") // closing a bubble's channel from here would be fatal
	assertions.Logged(t, r, info, "after")
}

func TestEventuallyWaitsForATracerThatComesLater(t *testing.T) {
	backport.Bubble(t, func(t *testing.T) {
		r := fakes.NewRecorder()
		time.AfterFunc(time.Second, func() {
			_, tracer, _, _ := otelfake.New(r)
			pay(t.Context(), tracer)
		})
		assertions.Eventually(t, r, time.Hour, event.Span("pay"))
	})
}

func TestInOrderShowsOnlyTheStepsNearTheFailure(t *testing.T) {
	ps := slices.Repeat([]event.Pattern{event.Log(info, "tick")}, 100)
	r := logsOf(slices.Repeat([]string{"tick"}, 50)...)
	text := outcome(t, func(t tb) bool { return assertions.InOrder(t, r, ps...) })
	assert.Contains(t, text, "step 51 of 100")
	assert.Equal(t, 8, strings.Count(text, "is event"))
}
