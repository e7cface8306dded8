package ledger_test

import (
	"flag"
	"reflect"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"
	"pgregory.net/rapid"

	"github.com/mockrig/mockrig/internal/mock/ledger"
	"github.com/mockrig/mockrig/internal/mock/proxy"
)

// A fatal is a test that panics with its format, as gomock's Fatalf must not return.
type fatal struct{}

func (fatal) Errorf(string, ...any)          {}
func (fatal) Fatalf(format string, _ ...any) { panic(format) }

var (
	receiver = new(int)
	types    = map[string]reflect.Type{
		"Fixed":    reflect.TypeFor[func(int, int) int](),
		"Variadic": reflect.TypeFor[func(int, ...int) int](),
	}
)

// byGomock returns the number of the expectation that takes a call, or -1.
func byGomock(ctrl *gomock.Controller, method string, args []any) (taker int) {
	defer func() {
		if recover() != nil {
			taker = -1
		}
	}()
	return ctrl.Call(receiver, method, args...)[0].(int)
}

func byLedger(l *ledger.Ledger, method string, args []any) int {
	for _, e := range l.Open(receiver, method) {
		ready := e.Mismatch(args) < 0 && !e.UsedUp()
		for _, before := range l.After(e) {
			ready = ready && before.Met()
		}
		if ready {
			actions := l.Count(e)
			return e.Run(actions[len(actions)-1], args)[0].(int)
		}
	}
	return -1
}

func TestTheLedgerAgreesWithTheController(t *testing.T) {
	require.True(t, ledger.Readable(), "this gomock has other private fields: teach them to the ledger")
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" {
		require.NoError(t, seed.Value.Set("1"))
	}
	methods := rapid.SampledFrom([]string{"Fixed", "Variadic", "Variadic"})
	matchers := rapid.SampledFrom([]any{0, 1, gomock.Any(), gomock.Any(), gomock.Not(0), gomock.Len(0), gomock.Len(2), []int{0, 1}})
	list := func(r *rapid.T, method string, of *rapid.Generator[any]) []any {
		if method == "Fixed" {
			return rapid.SliceOfN(of, 2, 2).Draw(r, "list")
		}
		return rapid.SliceOfN(of, 0, 3).Draw(r, "list")
	}
	rapid.Check(t, func(r *rapid.T) {
		theirs, ours := gomock.NewController(fatal{}), gomock.NewController(fatal{})
		var calls [2][]*gomock.Call
		for n := range rapid.IntRange(1, 6).Draw(r, "expectations") {
			method := methods.Draw(r, "method")
			args, least, more := list(r, method, matchers), rapid.IntRange(0, 2).Draw(r, "least"), rapid.IntRange(0, 2).Draw(r, "more")
			after := rapid.IntRange(-n-1, n-1).Draw(r, "after")
			for i, ctrl := range []*gomock.Controller{theirs, ours} {
				call := ctrl.RecordCallWithMethodType(receiver, method, types[method], args...).Return(n).MaxTimes(least + more).MinTimes(least)
				if calls[i] = append(calls[i], call); after >= 0 {
					call.After(calls[i][after])
				}
			}
		}
		l := ledger.Of(ours)
		for range 20 {
			method := methods.Draw(r, "called")
			args := list(r, method, rapid.IntRange(0, 1).AsAny())
			if len(args) == 0 {
				continue // an expectation may lack its fixed argument, but no call can
			}
			require.Equal(r, byGomock(theirs, method, args), byLedger(l, method, args), "%s%v", method, args)
			require.Equal(r, theirs.Satisfied(), ours.Satisfied())
			require.Len(r, l.All(), len(calls[1]))
		}
	})
}

func TestAnyTimesIsUnlimited(t *testing.T) {
	ctrl := gomock.NewController(fatal{})
	call := ctrl.RecordCallWithMethodType(receiver, "Fixed", types["Fixed"], 0, 0)
	e := ledger.Of(ctrl).Entry(call)

	assert.False(t, e.Unlimited())
	call.AnyTimes()
	assert.True(t, e.Unlimited())
}

// The func is read from a closure's memory, and only the closure keeps it alive.
func TestAFuncTakenFromAnActionSurvivesTheCollector(t *testing.T) {
	if err := proxy.Available(); err != nil {
		t.Skip(err)
	}
	ctrl := gomock.NewController(fatal{})
	l := ledger.Of(ctrl)
	var entries []*ledger.Entry
	for n := range 50 {
		own := &n
		entries = append(entries, l.Entry(ctrl.RecordCallWithMethodType(receiver, "Exec", reflect.TypeFor[func(...any) any](), gomock.Any()).
			Return(nil).DoAndReturn(func(args ...any) any { return append(args, *own) })))
	}
	for n, e := range entries {
		if n%10 == 0 {
			runtime.GC()
		}
		actions := l.Count(e)
		require.Equal(t, []any{nil}, e.Run(actions[1], []any{nil, nil}), "Return's action is left as it is")
		require.Equal(t, []any{[]any{nil, nil, n}}, e.Run(actions[2], []any{nil, nil}))
	}
}
