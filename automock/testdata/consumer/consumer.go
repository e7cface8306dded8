// Package consumer uses the kit as a test does. It is compiled, and never run.
package consumer

import (
	"context"
	"io"
	"log/slog"
	"testing"
	"time"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/testkit"
)

type Service struct{ io.Closer }

func Container(t *testing.T, constructor any, newMock func(*gomock.Controller) *Service) {
	_, c := automock.Build[*Service](t, constructor, automock.When(io.Closer.Close).Return(nil).Times(1),
		automock.Use(7), automock.Provide(automock.Struct[Service]), automock.Mocked[io.Closer](), automock.Spy[io.Reader](),
		automock.Defaults(automock.At("a", automock.Strict[io.Writer](), automock.Members[io.Closer]("b"))),
		automock.Options(automock.Setup(constructor), automock.Transient(constructor), automock.StrictAll(), automock.Limit(1)))
	c.At("a").Apply(automock.When(automock.Func[func()]()).Do(func() {}), automock.NoRecording())
	automock.Fill(automock.New(t), automock.Mock(c, newMock))
	automock.Expect(c, io.Closer.Close)
	t.Log(c.Wiring(), c.Calls(io.Closer.Close), automock.Get[*fakes.Recorder](c).Logs())
}

func Checks(t *testing.T, c *automock.Container) {
	assertions.Called(t, c, io.Writer.Write, assertions.Contains("a"), assertions.Like(1), assertions.Eq(1))
	assertions.Equal(t, 1, 1)
	assertions.Golden(t, c, "a.golden")
	assertions.NotCalled(t, c, io.Writer.Write, assertions.JSON("1"), assertions.Same(t))
	assertions.Logged(t, c, slog.LevelInfo, "a")
	assertions.Traced(t, c, "a")
	assertions.Requested(t, c, "GET", "/")
	assertions.Measured(t, c, "a", 1)
	t.Log(assertions.Args[[]byte](t, c, io.Writer.Write))
}

func Patterns(t *testing.T, c *automock.Container) {
	call, line := event.Call(io.Closer.Close), event.Log(slog.LevelInfo, "a")
	span := event.Span("a").WithEvent("b").WithError("c").WithStatus(time.May).WithKind(time.May).WithLink(call)
	assertions.Times(t, c, 1, call.In(span))
	assertions.Never(t, c, span.ChildOf(span))
	assertions.Eventually(t, c, time.Second, event.Request("GET", "/").WithHeader("a", "b").WithBody("c"))
	assertions.InOrder(t, c, call, line)
	assertions.Only(t, c, call, line)
	assertions.Exactly(t, c, call, line)
	t.Log(call.String())
}

func Recipes(t *testing.T, constructor any) {
	recipe := testkit.For[*Service](constructor).With(automock.StrictAll())
	recipe.Build(t)
}

func Tables(t *testing.T, recipe testkit.Subject[*Service], act func(*Service, context.Context, int) error) {
	testkit.Table(t, recipe, testkit.NoResult(act), []testkit.Case[int, testkit.None]{{WantErr: testkit.ErrorText("a")}},
		testkit.Parallel(), testkit.Compare(), testkit.Bubble(), testkit.Golden("a.golden"))
}

func Sweeps(t *testing.T, recipe testkit.Subject[*Service], act func(*Service, context.Context) error) {
	testkit.Sweep(t, recipe, act, testkit.Tolerate(io.Closer.Close), testkit.TolerateAt("a"), testkit.AcceptAnyError(),
		testkit.Given(), testkit.Ending(io.EOF), testkit.SecondFaults(), testkit.Statuses(503),
		testkit.AfterFault(func(t *testing.T, _ *automock.Container, f testkit.Fault) { t.Log(f.In(io.Closer.Close)) }))
}

type Suite struct{ testkit.Suite[*Service] }

func (s *Suite) Test() {
	s.Build()
	s.T().Log(s.Subject(), s.Container(), testkit.VerifyWiring(s.T()))
	testkit.Swap(s.T(), new(int), 1)
}
