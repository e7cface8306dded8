// Package consumer uses the kit as a test does. It is compiled, and never run.
package consumer

import (
	"io"
	"testing"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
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
}

func Recipes(t *testing.T, constructor any) {
	recipe := testkit.For[*Service](constructor).With(automock.StrictAll())
	recipe.Build(t)
}
