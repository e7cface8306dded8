package assertions_test

import (
	"context"
	"log/slog"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/otel/trace"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes/otelfake"
)

type (
	work = func(context.Context) error

	Vault interface {
		InTx(ctx context.Context, name string, fn work) error
		Subscribe(topic string, fn work) error
	}
	teller struct {
		vault  Vault
		mailer Mailer
		bus    Bus
		log    *slog.Logger
	}
)

func openTeller(t *testing.T, opts ...automock.Option) (*teller, *automock.Container) {
	t.Helper()
	return automock.Build[*teller](t, func(v Vault, m Mailer, b Bus, l *slog.Logger, _ trace.Tracer, _ *http.Client) *teller {
		return &teller{v, m, b, l}
	}, append(opts, automock.Provide(otelfake.New))...)
}

func (s *teller) pay(ctx context.Context) {
	s.bus.Publish("paying", nil)
	s.log.Info("paying")
	_ = s.vault.InTx(ctx, "pay", func(context.Context) error { return nil })
}

type namedCheck struct {
	name  string
	check func(tb) bool
}

// absences are true of [teller.pay], once its func has run.
func absences(c *automock.Container) []namedCheck {
	never := func(p event.Pattern) func(tb) bool { return func(t tb) bool { return assertions.Never(t, c, p) } }
	return []namedCheck{
		{"NotCalled", func(t tb) bool { return assertions.NotCalled(t, c, Mailer.Send) }},
		{"Times(0)", func(t tb) bool { return assertions.Times(t, c, 0, event.Call(Mailer.Send)) }},
		{"Never of a log line", never(event.Log(fault, anything))},
		{"Never of a span", never(event.Span(anything))},
		{"Never of a request", never(event.Request("POST", anything))},
		{"Only", func(t tb) bool { return assertions.Only(t, c, event.Call(Bus.Publish)) }},
		{"Exactly", func(t tb) bool { return assertions.Exactly(t, c, event.Call(Bus.Publish)) }},
		{"Exactly of a log line", func(t tb) bool { return assertions.Exactly(t, c, event.Log(info, anything)) }},
	}
}

func TestNoAbsenceHoldsWhileWorkWasDropped(t *testing.T) {
	s := newTranscript(t)
	sut, c := openTeller(t)
	sut.pay(t.Context())
	require.Len(t, assertions.Args[string](t, c, Vault.InTx), 1, "another argument than the func")
	for _, a := range absences(c) {
		s.misuse(a.name, a.check)
	}
	s.fails("what did happen is still a plain failure", func(t tb) bool { return assertions.NotCalled(t, c, Bus.Publish) })

	assertions.Called(t, c, Vault.InTx)
	assertions.Times(t, c, 1, event.Call(Vault.InTx))
	assertions.Only(t, c, event.Log(info, "paying"))
}

func TestAbsenceHoldsOnceTheTestHasSeenToTheFunc(t *testing.T) {
	for name, tc := range map[string]struct {
		opts []automock.Option
		take func(*testing.T, *automock.Container)
	}{
		"invoked": {opts: []automock.Option{automock.When(Vault.InTx).Invoke()}},
		"stubbed": {opts: []automock.Option{automock.When(Vault.InTx).Return(nil)}},
		"Args":    {take: func(t *testing.T, c *automock.Container) { require.Len(t, assertions.Args[work](t, c, Vault.InTx), 1) }},
		"Calls":   {take: func(t *testing.T, c *automock.Container) { require.Len(t, c.Calls(Vault.InTx), 1) }},
	} {
		t.Run(name, func(t *testing.T) {
			sut, c := openTeller(t, tc.opts...)
			sut.pay(t.Context())
			_ = sut.vault.Subscribe("paid", func(context.Context) error { return nil }) // a handler is not work
			if tc.take != nil {
				tc.take(t, c)
			}
			for _, a := range absences(c) {
				a.check(t)
			}
		})
	}
}

type (
	chore struct {
		Run     work
		OnError func(error)
	}
	Runner interface {
		Submit(j chore) error
		Invoke(fn any) error
		Register(j chore, fn any) error
	}
)

func TestWorkInAStructOrAnInterfaceCountsToo(t *testing.T) {
	fn := func(context.Context) error { return nil }
	for name, tc := range map[string]struct {
		call   func(Runner) error
		remedy string
	}{
		"in a struct":     {func(r Runner) error { return r.Submit(chore{Run: fn}) }, "When(Runner.Submit).Do(...)"},
		"in an interface": {func(r Runner) error { return r.Invoke(fn) }, "When(Runner.Invoke).Invoke()"},
		"only a hook":     {func(r Runner) error { return r.Submit(chore{OnError: func(error) {}}) }, ""},
		"no func":         {func(r Runner) error { return r.Invoke("name") }, ""},
		"kept for later":  {func(r Runner) error { return r.Register(chore{Run: fn}, fn) }, ""},
	} {
		t.Run(name, func(t *testing.T) {
			c := automock.New(t)
			automock.Get[Mailer](c)
			require.NoError(t, tc.call(automock.Get[Runner](c)))
			text := outcome(t, func(t tb) bool { return assertions.NotCalled(t, c, Mailer.Send) })
			require.Equal(t, tc.remedy == "", text == "", text)
			require.Contains(t, text, tc.remedy)

			assertions.Args[chore](t, c, Runner.Submit)
			c.Calls(Runner.Invoke)
			assertions.NotCalled(t, c, Mailer.Send)
		})
	}
}
