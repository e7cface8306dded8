package bench

import (
	"errors"

	"github.com/stretchr/testify/mock"
	"go.uber.org/dig"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/interop/bench/counterfeiter"
	_ "github.com/mockrig/mockrig/interop/bench/generated" // registers its mocks
	"github.com/mockrig/mockrig/interop/bench/mockery"
	"github.com/mockrig/mockrig/interop/bench/mockgen"
	"github.com/mockrig/mockrig/interop/bench/subject"
)

const (
	key    = "key"
	answer = 7
)

// Each side builds a service whose first dependency gives the answer for the key, and whose other nine
// allow any call. None demands a call, since a stub does not.
var sides = []struct {
	name  string
	build func(*reusable) *subject.Service
}{
	{"mockrig-runtime", withRunTimeMocks},
	{"mockrig-generated", withGeneratedMocks},
	{"gomock", func(t *reusable) *subject.Service { return withGomock(t) }},
	{"gomock-free-helper", func(t *reusable) *subject.Service { return withGomock(freeHelper{t}) }},
	{"dig-gomock", withDig},
	{"mockery", withMockery},
	{"counterfeiter", withCounterfeiter},
}

func withGeneratedMocks(t *reusable) *subject.Service {
	svc, _ := automock.Build[*subject.Service](t, subject.New, automock.When(subject.A.Do, key).Return(answer, nil))
	return svc
}

// A container prefers a generated mock, so run-time mocks need ten types that have none.
type (
	plainA interface{ subject.Doer }
	plainB interface{ subject.Doer }
	plainC interface{ subject.Doer }
	plainD interface{ subject.Doer }
	plainE interface{ subject.Doer }
	plainF interface{ subject.Doer }
	plainG interface{ subject.Doer }
	plainH interface{ subject.Doer }
	plainI interface{ subject.Doer }
	plainJ interface{ subject.Doer }
)

func newPlain(a plainA, b plainB, c plainC, d plainD, e plainE, f plainF, g plainG, h plainH, i plainI, j plainJ) *subject.Service {
	return &subject.Service{Deps: [...]subject.Doer{a, b, c, d, e, f, g, h, i, j}}
}

func withRunTimeMocks(t *reusable) *subject.Service {
	svc, _ := automock.Build[*subject.Service](t, newPlain, automock.When(plainA.Do, key).Return(answer, nil))
	return svc
}

func withGomock(t gomock.TestHelper) *subject.Service {
	ctrl := gomock.NewController(t)
	return subject.New(gomockA(ctrl), gomockB(ctrl), gomockC(ctrl), gomockD(ctrl), gomockE(ctrl),
		gomockF(ctrl), gomockG(ctrl), gomockH(ctrl), gomockI(ctrl), gomockJ(ctrl))
}

func withDig(t *reusable) (svc *subject.Service) {
	c := dig.New()
	err := c.Provide(func() *gomock.Controller { return gomock.NewController(t) })
	for _, constructor := range []any{
		gomockA, gomockB, gomockC, gomockD, gomockE, gomockF, gomockG, gomockH, gomockI, gomockJ, subject.New,
	} {
		err = errors.Join(err, c.Provide(constructor))
	}
	if err = errors.Join(err, c.Invoke(func(s *subject.Service) { svc = s })); err != nil {
		t.Fatalf("%v", err)
	}
	return svc
}

func gomockA(ctrl *gomock.Controller) subject.A {
	m := mockgen.NewMockA(ctrl)
	m.EXPECT().Do(gomock.Any(), key).Return(answer, nil).AnyTimes()
	return m
}

func gomockB(ctrl *gomock.Controller) subject.B {
	m := mockgen.NewMockB(ctrl)
	m.EXPECT().Do(gomock.Any(), gomock.Any()).AnyTimes()
	return m
}

func gomockC(ctrl *gomock.Controller) subject.C {
	m := mockgen.NewMockC(ctrl)
	m.EXPECT().Do(gomock.Any(), gomock.Any()).AnyTimes()
	return m
}

func gomockD(ctrl *gomock.Controller) subject.D {
	m := mockgen.NewMockD(ctrl)
	m.EXPECT().Do(gomock.Any(), gomock.Any()).AnyTimes()
	return m
}

func gomockE(ctrl *gomock.Controller) subject.E {
	m := mockgen.NewMockE(ctrl)
	m.EXPECT().Do(gomock.Any(), gomock.Any()).AnyTimes()
	return m
}

func gomockF(ctrl *gomock.Controller) subject.F {
	m := mockgen.NewMockF(ctrl)
	m.EXPECT().Do(gomock.Any(), gomock.Any()).AnyTimes()
	return m
}

func gomockG(ctrl *gomock.Controller) subject.G {
	m := mockgen.NewMockG(ctrl)
	m.EXPECT().Do(gomock.Any(), gomock.Any()).AnyTimes()
	return m
}

func gomockH(ctrl *gomock.Controller) subject.H {
	m := mockgen.NewMockH(ctrl)
	m.EXPECT().Do(gomock.Any(), gomock.Any()).AnyTimes()
	return m
}

func gomockI(ctrl *gomock.Controller) subject.I {
	m := mockgen.NewMockI(ctrl)
	m.EXPECT().Do(gomock.Any(), gomock.Any()).AnyTimes()
	return m
}

func gomockJ(ctrl *gomock.Controller) subject.J {
	m := mockgen.NewMockJ(ctrl)
	m.EXPECT().Do(gomock.Any(), gomock.Any()).AnyTimes()
	return m
}

func withMockery(t *reusable) *subject.Service {
	a := mockery.NewMockA(t)
	a.EXPECT().Do(mock.Anything, key).Return(answer, nil).Maybe()
	b := mockery.NewMockB(t)
	b.EXPECT().Do(mock.Anything, mock.Anything).Return(0, nil).Maybe()
	c := mockery.NewMockC(t)
	c.EXPECT().Do(mock.Anything, mock.Anything).Return(0, nil).Maybe()
	d := mockery.NewMockD(t)
	d.EXPECT().Do(mock.Anything, mock.Anything).Return(0, nil).Maybe()
	e := mockery.NewMockE(t)
	e.EXPECT().Do(mock.Anything, mock.Anything).Return(0, nil).Maybe()
	f := mockery.NewMockF(t)
	f.EXPECT().Do(mock.Anything, mock.Anything).Return(0, nil).Maybe()
	g := mockery.NewMockG(t)
	g.EXPECT().Do(mock.Anything, mock.Anything).Return(0, nil).Maybe()
	h := mockery.NewMockH(t)
	h.EXPECT().Do(mock.Anything, mock.Anything).Return(0, nil).Maybe()
	i := mockery.NewMockI(t)
	i.EXPECT().Do(mock.Anything, mock.Anything).Return(0, nil).Maybe()
	j := mockery.NewMockJ(t)
	j.EXPECT().Do(mock.Anything, mock.Anything).Return(0, nil).Maybe()
	return subject.New(a, b, c, d, e, f, g, h, i, j)
}

// A counterfeiter fake records its calls, but matches no argument and keeps no call site.
func withCounterfeiter(*reusable) *subject.Service {
	a := new(counterfeiter.FakeA)
	a.DoReturns(answer, nil)
	return subject.New(a, new(counterfeiter.FakeB), new(counterfeiter.FakeC), new(counterfeiter.FakeD),
		new(counterfeiter.FakeE), new(counterfeiter.FakeF), new(counterfeiter.FakeG), new(counterfeiter.FakeH),
		new(counterfeiter.FakeI), new(counterfeiter.FakeJ))
}
