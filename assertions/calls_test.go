package assertions_test

import (
	"context"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/mock"
	"go.opentelemetry.io/otel/trace"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
	"github.com/mockrig/mockrig/internal/testhelp/backport"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

func TestCallPatterns(t *testing.T) {
	shop, c := openShop(t)
	ctx, saved := t.Context(), &order{ID: "7", Items: []string{"tea"}}
	_ = shop.repo.Save(ctx, saved)
	saved.Items[0] = "changed later"
	shop.repo.Move("a", "b", 250)
	shop.repo.Tag(ctx, "7", "gift", "rush")
	shop.bus.Publish("failed", errDeclined)
	_ = shop.notify(ctx, "sent")
	_ = must(shop.repo.Begin(ctx)).Commit()

	tea := &order{ID: "7", Items: []string{"tea"}}
	for n, calls := range map[int][][]any{
		1: {
			{Repo.Save}, {Repo.Save, tea}, {Repo.Save, ctx, tea}, {Repo.Save, anything, tea}, {Repo.Save, mock.Anything},
			{Repo.Save, assertions.Like(order{ID: "7"})}, {Repo.Save, assertions.Eq(&order{ID: "7"}, cmpopts.IgnoreFields(order{}, "Items"))},
			{Repo.Move, "a", "b", 250}, {Repo.Move, anything, assertions.Contains("b"), mock.MatchedBy(func(n int64) bool { return n > 0 })},
			{Repo.Tag, "7"}, {Repo.Tag, "7", "gift", "rush"}, {Bus.Publish, "failed", errDeclined},
			{automock.Func[notify](), "sent"}, {Tx.Commit},
		},
		0: {
			{Repo.Get}, {Mailer.Send}, {Repo.Save, saved}, {Repo.Save, nil}, {Repo.Save, assertions.Like(order{ID: "8"})},
			{Repo.Save, context.Background(), tea}, {Repo.Move, "b", "a", 250}, {Repo.Move, "a", "b", 251},
			{Repo.Tag, "7", "gift"}, {Repo.Tag, "7", "rush", "gift"}, {Repo.Tag, "7", "gift", "rush", "more"},
			{Bus.Publish, "failed", io.EOF}, {automock.Func[notify](), "lost"},
		},
	} {
		for _, call := range calls {
			p := event.Call(call[0], call[1:]...)
			fits(t, c, n, p)
			fits(t, automock.Get[*fakes.Recorder](c), n, p)
			assert.Equal(t, n == 1, outcome(t, func(t tb) bool { return assertions.Called(t, c, call[0], call[1:]...) }) == "", "Called: %s", p)
			assert.Equal(t, n == 0, outcome(t, func(t tb) bool { return assertions.NotCalled(t, c, call[0], call[1:]...) }) == "", "NotCalled: %s", p)
		}
	}
}

func TestCalled(t *testing.T) {
	s := newTranscript(t)
	shop, c := openShop(t, automock.When(Repo.Get, "7").Return(&order{ID: "7"}, nil))
	s.fails("no call at all", func(t tb) bool { return assertions.Called(t, c, Repo.Save) })
	shop.cancel(t.Context(), "7")

	s.fails("a field", func(t tb) bool { return assertions.Called(t, c, Repo.Save, &order{ID: "7", Cancelled: true}) })
	s.fails("another method", func(t tb) bool { return assertions.Called(t, c, Mailer.Send, "ann") })
	s.fails("a matcher", func(t tb) bool { return assertions.Called(t, c, Repo.Save, assertions.Like(order{ID: "8"})) })
	s.fails("NotCalled", func(t tb) bool { return assertions.NotCalled(t, c, Repo.Save) })
	s.fails("Times, too few", func(t tb) bool { return assertions.Times(t, c, 2, event.Call(Repo.Get, "7")) })

	shop, c = openShop(t)
	shop.repo.Move("x", "y", 1)
	shop.repo.Move("a", "b", 205)
	shop.repo.Move("a", "z", 2)
	s.fails("the closest of several", func(t tb) bool { return assertions.Called(t, c, Repo.Move, "a", "b", 250) })
	s.fails("Times, too many", func(t tb) bool { return assertions.Times(t, c, 1, event.Call(Repo.Move, "a", anything, anything)) })
	s.fails("Times, with one that nearly fits", func(t tb) bool { return assertions.Times(t, c, 2, event.Call(Repo.Move, "a", "b", anything)) })
	for range 4 {
		shop.repo.Move("", "", 0)
	}
	s.fails("Never, with more than it lists", func(t tb) bool { return assertions.Never(t, c, event.Call(Repo.Move)) })
}

func TestCallMisuse(t *testing.T) {
	s := newTranscript(t)
	shop, c := openShop(t, automock.Use[Mailer](realMailer{}))
	shop.repo.Move("a", "b", 1)
	notCalled := func(why string, method any, args ...any) {
		t.Helper()
		s.misuse(why, func(t tb) bool { return assertions.NotCalled(t, c, method, args...) })
		p := event.Call(method, args...)
		for name, check := range map[string]func(tb) bool{
			"Called":     func(t tb) bool { return assertions.Called(t, c, method, args...) },
			"Times":      func(t tb) bool { return assertions.Times(t, c, 1, p) },
			"Never":      func(t tb) bool { return assertions.Never(t, c, p) },
			"InOrder":    func(t tb) bool { return assertions.InOrder(t, c, p) },
			"Only":       func(t tb) bool { return assertions.Only(t, c, p) },
			"Eventually": func(t tb) bool { return assertions.Eventually(t, c, 0, p) },
		} {
			assert.Regexp(t, "^misuse: ", outcome(t, check), "%s: %s", name, why)
		}
	}
	notCalled("a type that the subject does not have", Unused.Ping)
	notCalled("a real value that is not spied on", Mailer.Send)
	notCalled("a method value", shop.repo.Save)
	notCalled("a closure", func(Repo) {})
	notCalled("a name", "Save")
	notCalled("nil", nil)
	notCalled("an argument of another type", Repo.Get, 7)
	notCalled("a value for a pointer", Repo.Save, order{ID: "7"})
	notCalled("too few arguments", Repo.Move, "a")
	notCalled("too many arguments", Repo.Get, anything, "7", "8")
	notCalled("Like of another type", Repo.Get, assertions.Like(order{ID: "7"}))
	notCalled("Like with no field", Repo.Save, assertions.Like(order{}))
	notCalled("a matcher that panics", Repo.Move, explosive, anything, anything)

	s.misuse("a recorder with no container", func(t tb) bool { return assertions.NotCalled(t, fakes.NewRecorder(), Repo.Save) })
	s.misuse("a nil container", func(t tb) bool { return assertions.NotCalled(t, (*automock.Container)(nil), Repo.Save) })
	s.misuse("In, with no context", func(t tb) bool { return assertions.Never(t, c, event.Call(Repo.Move).In(event.Span("s"))) })
	_, off := openShop(t, automock.NoRecording())
	s.misuse("NoRecording", func(t tb) bool { return assertions.NotCalled(t, off, Repo.Save) })
}

func TestASpyIsCheckedAsAMockIs(t *testing.T) {
	shop, c := openShop(t, automock.Use[Mailer](realMailer{}), automock.Spy[Mailer]())
	shop.mailer.Send("ann")
	fits(t, c, 1, event.Call(Mailer.Send, "ann"))
	fits(t, c, 0, event.Call(Mailer.Send, "bob"))
}

func TestTwoMocksOfOneType(t *testing.T) {
	s := newTranscript(t)
	m, c := automock.Build[*mirror](t, newMirror)
	_, _ = m.primary.Get(t.Context(), "7")
	_, _ = m.replica.Get(t.Context(), "8")
	m.replica.Move("a", "b", 1)

	fits(t, c, 2, event.Call(Repo.Get))
	fits(t, c.At("primary"), 1, event.Call(Repo.Get))
	fits(t, c.At("primary"), 0, event.Call(Repo.Get, "8"))
	assert.Equal(t, []string{"8"}, assertions.Args[string](t, c.At("replica"), Repo.Get))
	assertions.Only(t, c.At("primary"), event.Call(Repo.Get))
	s.fails("the other one's call", func(t tb) bool { return assertions.Called(t, c.At("replica"), Repo.Get, "7") })
	s.fails("Only, of both", func(t tb) bool { return assertions.Only(t, c, event.Call(Repo.Get)) })
}

func TestOnly(t *testing.T) {
	s := newTranscript(t)
	shop, c := openShop(t)
	shop.cancel(t.Context(), "7")
	get, save, logged := event.Call(Repo.Get, "7"), event.Call(Repo.Save), event.Log(info, "order cancelled")
	assertions.Only(t, c, get, save)
	assertions.Only(t, c, logged, save, get, get)
	assertions.Only(t, c, event.Call(Bus.Publish))

	s.fails("another method", func(t tb) bool { return assertions.Only(t, c, get, logged) })
	s.fails("a pattern that nothing fits", func(t tb) bool { return assertions.Only(t, c, get, save, event.Call(Repo.Move)) })
	s.fails("a line that was not logged", func(t tb) bool { return assertions.Only(t, c, get, save, event.Log(warn, "order cancelled")) })
	_, _ = shop.repo.Get(t.Context(), "7")
	assertions.Only(t, c, get, save)
	_, _ = shop.repo.Get(t.Context(), "8")
	s.fails("other arguments", func(t tb) bool { return assertions.Only(t, c, get, save) })
	s.misuse("no patterns", func(t tb) bool { return assertions.Only(t, c) })
	s.misuse("a matcher that panics at a later call", func(t tb) bool {
		return assertions.Only(t, c, save, event.Call(Repo.Get, gomock.Cond(func(id string) bool { return id == "7" || id[9] == 0 })))
	})
}

func TestOrderAcrossMocksAndLogs(t *testing.T) {
	s := newTranscript(t)
	shop, c := openShop(t, automock.Provide(otelfake.New))
	ctx, span := automock.Get[trace.Tracer](c).Start(t.Context(), "cancel")
	shop.cancel(ctx, "7")
	span.End()
	_ = shop.notify(t.Context(), "done")
	cancel, save, logged, published := event.Span("cancel"), event.Call(Repo.Save), event.Log(info, "order cancelled"), event.Call(Bus.Publish)

	assertions.InOrder(t, c, cancel, save.In(cancel), logged.In(cancel), published)
	fits(t, c, 0, event.Call(automock.Func[notify]()).In(cancel))
	s.fails("the wrong way round", func(t tb) bool { return assertions.InOrder(t, c, published, save) })
	s.fails("a call outside the span", func(t tb) bool { return assertions.InOrder(t, c, event.Call(automock.Func[notify]()).In(cancel)) })
	s.fails("Only, with a call outside the span", func(t tb) bool { return assertions.Only(t, c, event.Call(automock.Func[notify]()).In(cancel)) })
}

func TestEventuallyOnCalls(t *testing.T) {
	s := newTranscript(t)
	backport.Bubble(t, func(t *testing.T) {
		release := make(chan struct{})
		defer close(release)
		shop, c := openShop(t, automock.When(Mailer.Send, "slow").Do(func(string) { <-release }))
		start := time.Now()
		time.AfterFunc(time.Second, func() { shop.mailer.Send("ann") })
		time.AfterFunc(2*time.Second, func() { shop.mailer.Send("slow") })

		assertions.Eventually(t, c, time.Hour, event.Call(Mailer.Send, "slow"))
		assert.Equal(t, 2*time.Second, time.Since(start), "a call counts before it returns")
		s.fails("other arguments", func(t tb) bool { return assertions.Eventually(t, c, time.Minute, event.Call(Mailer.Send, "anne")) })
		s.misuse("a type that the subject does not have", func(t tb) bool { return assertions.Eventually(t, c, time.Hour, event.Call(Unused.Ping)) })
		assert.Equal(t, 2*time.Second+time.Minute, time.Since(start), "a misuse does not wait")
	})
}

func TestAFailedCheckShowsTheTimelineOnce(t *testing.T) {
	stand := testtb.Run(func(t *testtb.TB) {
		shop, c := automock.Build[*shop](t, newShop)
		shop.cancel(t.Context(), "7")
		assertions.Called(t, c, Mailer.Send)
	})
	assert.Equal(t, 1, strings.Count(stand.ErrorText()+stand.LogText(), `Bus.Publish("cancelled", "7")`))
}

func TestMatchersInAnExpectation(t *testing.T) {
	s := newTranscript(t)
	expect := func(matcher gomock.Matcher) string {
		return testtb.Run(func(t *testtb.TB) {
			shop, c := automock.Build[*shop](t, newShop)
			automock.Expect(c, Repo.Save, matcher).AnyTimes()
			_ = shop.repo.Save(t.Context(), &order{ID: "7", Items: []string{"tea"}})
		}).ErrorText()
	}
	assert.Empty(t, expect(assertions.Like(order{ID: "7"})))
	assert.Empty(t, expect(assertions.Eq(&order{ID: "7", Items: []string{"tea"}})))
	s.text.WriteString("=== Like\n" + expect(assertions.Like(order{ID: "8"})) + "\n\n")
	s.text.WriteString("=== Eq\n" + expect(assertions.Eq(&order{ID: "7", Items: []string{"milk"}})) + "\n\n")
}

func TestAContainerUsedAfterItsTest(t *testing.T) {
	var ended *shop
	var c *automock.Container
	t.Run("the container's test", func(t *testing.T) { ended, c = openShop(t) })
	assertions.NotCalled(t, c, Mailer.Send)

	ended.mailer.Send("ann")
	newTranscript(t).misuse("a call that was not recorded", func(t tb) bool { return assertions.NotCalled(t, c, Mailer.Send) })
}
