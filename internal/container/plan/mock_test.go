package plan_test

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/container/registry"
)

func mocksOf[T any](want string) step {
	return sees(want, func(s *script, by registry.Given) string { return mocks(s.MocksAt(typ[T](), by.Scope)...) })
}

// rulesFor looks at the places of the rules that a mock obeys.
func rulesFor(id int, want string) step {
	return sees(want, func(s *script, _ registry.Given) string {
		return joined(s.RulesFor(s.Mocks[id]), func(r *registry.Rule) string { return fmt.Sprint(r.Seq) })
	})
}

func changes(want string) step {
	return sees(want, func(s *script, _ registry.Given) string {
		changed, grown := s.Changes()
		return fmt.Sprint(grown, " [", mocks(changed...), "]")
	})
}

// app has two constructors, each with a Store named source.
func app(want string) step {
	return func(s *script, by registry.Given) {
		provideFunc(NewReader)(s, by)
		provideFunc(NewWriter)(s, by)
		buildFunc(NewApp, want)(s, by)
	}
}

func TestWhichSlotsShareAMock(t *testing.T) {
	table{
		"all of a type":          {app("c0(m0) c1(m0)")},
		"but not side by side":   {provideFunc(NewReader), build[func(Store, Store, *B) *A]("m0 m1 c0(m2)")},
		"nor one that At names":  {at("NewWriter", stub[Store]()), app("c0(m0) c1(m1)")},
		"nor two that At names":  {at("source", stub[Store]()), app("c0(m0) c1(m1)")},
		"behind At's decorator":  {at("source", stub[Store]()), provideFunc(NewCache), provideFunc(NewReader), build[func(*B, Loader) *A]("c1(c0(m0)) m1"), rulesFor(0, "0")},
		"one asked for early":    {theMock[Store]("m0"), app("c0(m0) c1(m0)")},
		"early, for one slot":    {from("NewReader", theMock[Store]("m0")), app("c0(m0) c1(m1)")},
		"early, for a later one": {from("NewWriter", theMock[Store]("m0")), app("c0(m1) c1(m0)")},
		"the named comes first":  {theMock[Store]("m0"), from("primary", theMock[Store]("m1")), buildFunc(NewMirror, "m1 m0")},
		"two names, one slot": {
			subject(NewMirror), from("replica", theMock[Store]("m0")), from("NewMirror.1", theMock[Store]("m0")),
			from("primary", theMock[Store]("m1")), built("m1 m0"),
		},
		"early, a mock is no spy":           {theMock[Store]("m0"), at("source", use[Store]()), spy[Store](), buildFunc(NewReader, "s1<v0>")},
		"of every type":                     {build[func(Store, Mailer) *A]("m0 m1"), sees("m0 m1", func(s *script, _ registry.Given) string { return mocks(s.MocksAt(nil, nil)...) })},
		"early, of a wider type":            {mocked[ClosingStore](), theMock[Store]("m0"), theMock[ClosingStore]("m0"), build[func(ClosingStore, Store) *A]("m0 m0")},
		"early, but taken":                  {theMock[Store]("m0"), buildFunc(NewMirror, "m0 m1")},
		"early, under two names of no slot": {from("a", theMock[Store]("m0")), from("b", theMock[Store]("m1")), from("a", theMock[Store]("m0"))},
		"early, by type and by name":        {subject(NewReader), theMock[Store]("m0"), from("source", theMock[Store]("m0")), from("source", mocksOf[Store]("m0")), built("m0")},
		"a member of each list":             {members[Store]("a"), at("stores", members[Store]("a")), provideFunc(NewFan), build[func([]Store, *A) *B]("[a:m0] c2([a:m1])")},
	}.run(t)
}

func TestSpies(t *testing.T) {
	table{
		"Spy":                         {use[*mem](), spy[Store](), build[func(Store, Loader) *A]("s0<v0> v0")},
		"a stub implies one":          {provide[func() Store](), stub[Store](), app("c1(s0<c0()>) c2(s0<c0>)")},
		"around a built-in":           {stub[context.Context](), build[func(context.Context) *A]("s0<builtin>")},
		"only At":                     {use[Store](), at("replica", spy[Store]()), buildFunc(NewMirror, "v0 s0<v0>")},
		"one for each value":          {transient(fn[func() Store]()), spy[Store](), app("c1(s0<t0()>) c2(s1<t0()>)")},
		"early, for a transient":      {transient(fn[func() Store]()), spy[Store](), theMock[Store]("s0"), buildFunc(NewReader, "s0<t0()>")},
		"early, for a value":          {use[Store](), spy[Store](), theMock[Store]("s0"), buildFunc(NewReader, "s0<v0>")},
		"the innermost":               {use[Store](), provideFunc(NewCache), spy[Store](), buildFunc(NewReader, "c1(s0<v0>)")},
		"a default stub spares one":   {use[Store](), byDefault(stub[Store]()), buildFunc(NewReader, "v0")},
		"but not a default's":         {byDefault(use[Store]()), byDefault(stub[Store]()), buildFunc(NewReader, "s0<v0>"), rulesFor(0, "0")},
		"a default Spy":               {use[Store](), byDefault(spy[Store]()), byDefault(stub[Store]()), stub[Store](), buildFunc(NewReader, "s0<v0>"), rulesFor(0, "2")},
		"no stub wraps the subject":   {stub[Store](), build[func() Store](""), get[Store]("c0")},
		"Spy does":                    {spy[Store](), build[func() Store](""), get[Store]("s0<c0>")},
		"early, for its own value":    {use[Store](), at("primary", use[Store]()), spy[Store](), theMock[Store]("s0"), buildFunc(NewMirror, "s1<v1> s0<v0>")},
		"the test's, for a transient": {transient(fn[func() Store]()), spy[Store](), theMock[Store]("s0"), buildFunc(NewReader, "s0<t0()>"), mocksOf[Store]("s0")},
	}.run(t)
}

func TestRulesOfAMock(t *testing.T) {
	table{
		"none":          {stub[Mailer](), buildFunc(NewReader, "m0"), rulesFor(0, "")},
		"oldest first":  {stub[Store](), strictAll(), stub[Store](), buildFunc(NewReader, "m0"), rulesFor(0, "0 1 2")},
		"At":            {at("replica", stub[Store]()), stub[Store](), buildFunc(NewMirror, "m0 m1"), rulesFor(0, "1"), rulesFor(1, "0 1")},
		"of a narrower": {mocked[ClosingStore](), stub[Store](), stub[Loader](), buildFunc(NewReader, "m0"), rulesFor(0, "0")},
	}.run(t)
}

func TestChanges(t *testing.T) {
	retell := func(s *script, _ registry.Given) { s.TypesChanged() }
	table{
		"are told once": {
			changes("false []"), app("c0(m0) c1(m0)"), changes("true [m0]"), changes("false []"),
			get[Mailer]("m1"), changes("true [m1]"), get[Mailer]("m1"), changes("false []"), retell, changes("true []"),
		},
		"behind decorators": {
			provideFunc(NewCache), provide[func(Store, Mailer) Store](), provideFunc(NewReader),
			get[Store]("c1(c0(m0) m1)"), changes("true [m0 m1]"), get[*B]("c2(c1)"), changes("true [m0]"),
		},
	}.run(t)
}

func TestNames(t *testing.T) {
	in := func(name, want string) step {
		return from(name, sees(want, func(s *script, by registry.Given) string {
			var found []*plan.Slot
			for _, slot := range s.Slots() {
				if slot.NamedBy(by.Scope) {
					found = append(found, slot)
				}
			}
			return joined(found, func(s *plan.Slot) string { return cmp.Or(s.FullName(), "root") })
		}))
	}
	timeline := func(want string) step {
		return sees(want, func(s *script, _ registry.Given) string {
			return joined(s.Mocks, func(m *plan.Mock) string { return "'" + s.NameOf(m) + "'" })
		})
	}
	const deps = "NewServer.deps Deps.Store Deps.Mailer Deps.Extra"
	table{
		"parameters": {
			buildFunc(NewMirror, "m0 m1"), timeline("'primary' 'replica'"),
			in("replica", "NewMirror.replica"), in("NewMirror.replica", "NewMirror.replica"), in("NewMirror.0", "NewMirror.primary"),
			in("plan_test.NewMirror.1", "NewMirror.replica"), in("NewMirror", "NewMirror.primary NewMirror.replica"),
			in("1", ""), in("NewMirror.2", ""), in("Other.replica", ""), in("NewMirror.", ""), in("NewMirror_replica", ""),
		},
		"fields": {
			buildFunc(NewServer, "{Store:m0 Mailer:m1 Extra:_} m1"), timeline("'' ''"),
			in("deps", deps), in("NewServer", deps+" NewServer.log"), in("Deps", "Deps.Store Deps.Mailer Deps.Extra"),
			in("Store", "Deps.Store"), in("deps.Store", "Deps.Store"), in("NewServer.Store", "Deps.Store"), in("Deps.0", ""),
			from("deps", in("Mailer", "Deps.Mailer")), from("log", in("Mailer", "")),
		},
		"a name stops at a constructor": {
			at("source", stub[Store]()), app("c0(m0) c1(m1)"), timeline("'NewReader.source' 'NewWriter.source'"),
			in("reader", "NewApp.reader"), in("NewApp.source", ""), from("reader", in("source", "NewReader.source")),
		},
		"members":                 {members[Store]("a.b", "c"), buildFunc(NewFan, "[a.b:m0 c:m1]"), in("a.b", "a.b"), in("stores.a.b", "a.b"), timeline("'a.b' 'c'")},
		"the only one":            {at("source", stub[Store]()), buildFunc(NewReader, "m0"), timeline("''")},
		"a shared one":            {at("NewWriter", stub[Store]()), app("c0(m0) c1(m1)"), timeline("'' 'NewWriter.source'")},
		"a slot's decorator":      {at("replica", provideFunc(NewCache)), buildFunc(NewMirror, "m0 c0(m1)"), in("replica", "NewMirror.replica NewCache.inner")},
		"a type's decorator":      {provideFunc(NewCache), buildFunc(NewReader, "c0(m0)"), in("source", "NewReader.source"), from("source", mocksOf[Store]("m0"))},
		"asking names no one":     {from("nobody", get[Store]("m0")), in("nobody", "")},
		"unless it is served":     {at("x", use[Store]()), from("x", get[Store]("v0")), in("x", "root"), in("y", "")},
		"a transient decorator's": {transient(NewCache), buildFunc(NewMirror, "t0(m0) t0(m1)"), in("replica", "NewMirror.replica NewCache.inner")},
		"a field by its package":  {buildFunc(NewServer, "{Store:m0 Mailer:m1 Extra:_} m1"), in("plan_test.Deps.Store", "Deps.Store"), in("log.Store", "")},
		"a mock with no slot":     {from("a", theMock[Store]("m0")), sees("", func(s *script, _ registry.Given) string { return s.Mocks[0].NameAmong(s.Mocks) })},
		"no source": {provideFunc(func(Store, Store) *B { return nil }), get[*B]("c0(m0 m1)"), sees("true true", func(s *script, _ registry.Given) string {
			return joined(s.Mocks, func(m *plan.Mock) string { return fmt.Sprint(strings.HasSuffix(s.NameOf(m), fmt.Sprint(m.ID))) })
		})},
	}.run(t)
}
