package externaltests_test

import (
	"io"
	"testing"

	"github.com/mockrig/mockrig/automock"
	"github.com/stretchr/testify/require"

	"shapes/externaltests"
	"shapes/externaltests/report"
)

func TestMocksAreExported(t *testing.T) {
	svc, _ := automock.Build[*externaltests.Service](t, externaltests.NewService,
		automock.Setup(func(r *externaltests.MockRepo) {
			r.EXPECT().Get("7").Return(externaltests.Order{ID: "seven"})
		}))

	require.Equal(t, "seven", svc.Repo.Get("7").ID)
}

func TestEitherOfTwoMocksOfOneInterfaceWillDo(t *testing.T) {
	svc, c := automock.Build[*externaltests.Service](t, externaltests.NewService,
		automock.Setup(func(r *MockRepo) { r.EXPECT().Get("1").Return(externaltests.Order{ID: "one"}) }))
	automock.Mock(c, externaltests.NewMockRepo).EXPECT().Get("2").Return(externaltests.Order{ID: "two"})

	require.Equal(t, "one", svc.Repo.Get("1").ID)
	require.Equal(t, "two", svc.Repo.Get("2").ID)
}

type Probe interface{ Ready() bool }

func TestWhatOnlyExternalTestsCanSpell(t *testing.T) {
	c := automock.New(t)

	require.IsType(t, &MockPrinter{}, automock.Get[report.Printer](c))
	require.IsType(t, &MockProbe{}, automock.Get[Probe](c))
	require.IsType(t, &externaltests.MockCloser{}, automock.Get[io.Closer](c))
}
