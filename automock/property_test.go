package automock_test

import (
	"flag"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

// check is seeded, unless -rapid.seed is given.
func check(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" {
		require.NoError(t, seed.Value.Set("1"))
	}
	rapid.Check(t, property)
}

// An arrangement is a stub or an expectation on Store.Load, as the model of the layers sees it.
type arrangement struct {
	kind    string // "expectation", "stub" or "default"
	key     string // "" for any
	answers []string
	played  int
}

type layers struct {
	arranged    []*arrangement
	strict, spy bool
	refused     int
}

func (m *layers) answer(key string) string {
	expected := false
	for _, a := range m.arranged {
		if expected = expected || a.kind == "expectation"; a.kind == "expectation" && (a.key == "" || a.key == key) {
			return a.answers[0]
		}
	}
	for _, kind := range []string{"stub", "default"} {
		for _, a := range slices.Backward(m.arranged) {
			if a.kind == kind && (a.key == "" || a.key == key) && (kind == "stub" || !m.spy) {
				a.played++
				return a.answers[min(a.played, len(a.answers))-1]
			}
		}
	}
	switch {
	case expected || m.strict:
		m.refused++
	case m.spy:
		return "real"
	}
	return ""
}

func (a *arrangement) apply(c *automock.Container) {
	var args []any
	if a.key != "" {
		args = []any{a.key}
	}
	stub := automock.When(Store.Load, args...)
	for _, answer := range a.answers {
		stub = stub.Return(answer, nil)
	}
	switch a.kind {
	case "expectation":
		automock.Expect(c, Store.Load, args...).Return(a.answers[0], nil).AnyTimes()
	case "stub":
		c.Apply(stub)
	default:
		c.Apply(automock.Defaults(stub))
	}
}

func TestLayersAgainstAModel(t *testing.T) {
	check(t, func(r *rapid.T) {
		model := &layers{strict: rapid.Bool().Draw(r, "strict"), spy: rapid.Bool().Draw(r, "spy")}
		var opts []automock.Option
		if model.strict {
			opts = append(opts, automock.StrictAll())
		}
		if model.spy {
			opts = append(opts, automock.Use(named("real")), automock.Spy[Store]())
		}
		kinds := rapid.SampledFrom([]string{"call", "call", "call", "stub", "stub", "default", "expectation"})
		steps := rapid.SliceOfN(rapid.Custom(func(r *rapid.T) arrangement {
			return arrangement{
				kind: kinds.Draw(r, "kind"), key: rapid.SampledFrom([]string{"a", "b", "c", ""}).Draw(r, "key"),
				answers: rapid.SliceOfN(rapid.StringMatching(`[A-Z]{3}`), 1, 3).Draw(r, "answers"),
			}
		}), 1, 10).Draw(r, "steps")

		var want, got, recorded []string
		ended := testtb.Run(func(t *TB) {
			store, c := slot[Store](t, opts...)
			for _, step := range steps {
				if step.kind == "call" {
					want, got = append(want, model.answer(step.key)), append(got, load(store, step.key))
					continue
				}
				model.arranged = append(model.arranged, &step)
				step.apply(c)
			}
			for _, call := range c.Calls(Store.Load) {
				recorded = append(recorded, call.Results[0].(string))
			}
		})

		require.Equal(r, want, got)
		require.Equal(r, want, recorded)
		require.Equal(r, model.refused, strings.Count(ended.ErrorText(), "unexpected call"), ended.ErrorText())
	})
}

// nodeType returns the ith of many types that only a constructor can make.
func nodeType(i int) reflect.Type {
	return reflect.PointerTo(reflect.StructOf([]reflect.StructField{{Name: fmt.Sprint("n", i), PkgPath: "test", Type: reflect.TypeFor[int]()}}))
}

// constructor returns a func that takes the nodes in needs, calls ran, and returns an out.
func constructor(out reflect.Type, needs []int, ran func()) any {
	var in []reflect.Type
	for _, i := range needs {
		in = append(in, nodeType(i))
	}
	return reflect.MakeFunc(reflect.FuncOf(in, []reflect.Type{out}, false), func([]reflect.Value) []reflect.Value {
		ran()
		return []reflect.Value{reflect.New(out.Elem())}
	}).Interface()
}

// buildOrder returns the nodes in the order that they must be built, and whether that meets a cycle.
func buildOrder(needs [][]int, from []int) (order []int, cyclic bool) {
	var open []int
	var visit func([]int)
	visit = func(nodes []int) {
		for _, n := range nodes {
			if cyclic = cyclic || slices.Contains(open, n); !cyclic && !slices.Contains(order, n) {
				open = append(open, n)
				visit(needs[n])
				open, order = open[:len(open)-1], append(order, n)
			}
		}
	}
	visit(from)
	return order, cyclic
}

func TestRandomGraphs(t *testing.T) {
	check(t, func(r *rapid.T) {
		needs := make([][]int, rapid.IntRange(1, 8).Draw(r, "nodes"))
		anyNode, forwardOnly := rapid.IntRange(0, len(needs)-1), rapid.Bool().Draw(r, "acyclic")
		var ran []int
		var opts []automock.Option
		for i := range needs {
			// A constructor that takes its own type is a decorator, not a cycle.
			needs[i] = slices.DeleteFunc(rapid.SliceOfN(anyNode, 0, 3).Draw(r, "needs"), func(n int) bool { return n == i || forwardOnly && n < i })
			opts = append(opts, automock.Provide(constructor(nodeType(i), needs[i], func() { ran = append(ran, i) })))
		}
		roots := rapid.SliceOfN(anyNode, 1, 3).Draw(r, "roots")
		order, cyclic := buildOrder(needs, roots)

		run := func(opts []automock.Option) (wiring string) {
			ran = nil
			ended := testtb.Run(func(t *TB) {
				_, c := automock.Build[*App](t, constructor(reflect.TypeFor[*App](), roots, func() {}), opts...)
				wiring = c.Wiring()
			})
			if cyclic {
				require.Contains(r, ended.ErrorText(), "cycle")
				require.Empty(r, ran, "nothing is built for a graph that cannot be")
				return ended.ErrorText()
			}
			require.Equal(r, order, ran)
			require.Len(r, ended.Errors(), len(needs)-len(order), "each constructor that is not needed is reported")
			return wiring
		}
		require.Equal(r, run(opts), run(rapid.Permutation(opts).Draw(r, "order")))
	})
}

func FuzzSlotName(f *testing.F) {
	for _, name := range []string{"replica", "NewMirror.1", "NewMirror.01", "NewMirror.", ".", "..1", "NewMirror.-1", "a\n\x00\xff", "NewMirror.replica.x"} {
		f.Add(name)
	}
	f.Fuzz(func(t *testing.T, name string) {
		slots := map[string]string{"": "rr", ".primary": "r", ".0": "r", ".replica": "r", ".1": "r"}
		rest, qualified := strings.CutPrefix(strings.TrimPrefix(name, "automock_test."), "NewMirror")
		want := slots[rest]
		if !qualified {
			want = map[string]string{"primary": "r", "replica": "r"}[name]
		}
		var got string
		ended := testtb.Run(func(t *TB) {
			m, _ := automock.Build[*Mirror](t, NewMirror, automock.At(name, automock.Use(named("r"))))
			got = load(m.primary, "") + load(m.replica, "")
		})
		require.Equal(t, want, got)
		require.Equal(t, want == "", ended.Failed(), "a name that fits nothing fails the test")
	})
}
