package plan_test

import (
	"fmt"
	"io"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/container/registry"
)

func TestDefaultAnswers(t *testing.T) {
	table{
		"the slots' mock":              {build[func(Tx) *A]("m0"), result[DB]("m0"), result[DB]("m0")},
		"a registration":               {use[*B](), result[func() *B]("v0")},
		"no stand-in or struct":        {result[interface{ Get() *Tax }]("_"), result[func() Deps]("_")},
		"not what draws on it":         {provide[func(Pool) Store](), result[Pool]("m0")},
		"nor its implementation":       {provide[func(Pool) *mem](), result[Pool]("m0")},
		"but what came before":         {use[Store](), provide[func(Pool) Store](), result[Pool]("v0")},
		"no method, the subject":       {build[func() Store](""), result[Pool]("m0"), result[func() Store]("c0")},
		"a factory's mock":             {result[Open]("m0")},
		"its arguments":                {provide[func(string, Mailer) Store](), result[Open]("t0(arg0 m0)"), result[Open]("t0")},
		"if it takes any":              {provide[func(Mailer) Store](), result[Open]("c0(m0)")},
		"each once, in order":          {provide[func(string, int, string, string) Store](), result[func(string, string, int) Store]("t0(arg0 arg2 arg1 _)")},
		"the exact type first":         {provide[func(Store) *B](), result[func(*mem, Store) *B]("t0(arg1)")},
		"then one that fits":           {provide[func(Store, *mem) *B](), result[func(*mem, *disk) *B]("t0(arg1 arg0)")},
		"not further down":             {provide[func(string) *B](), provide[func(string, *B) Store](), result[Open]("t1(arg0 c0(_))")},
		"through a decorator":          {provide[func(string) Store](), provideFunc(NewCache), result[Open]("t1(t0(arg0))")},
		"a decorator of no taker":      {provide[func(string) *B](), provideFunc(NewCache), result[Open]("c1(m0)")},
		"a value is no product":        {provide[func(string) Store](), use[Store](), result[Open]("v1")},
		"an empty one is no slot":      {build[func(int) *A]("_"), result[func() *B]("_"), result[DB]("m0"), slotTypes("int *A Tx"), roots("2")},
		"a func's is its own slot":     {result[Open]("m0"), result[Open]("m0"), result[Pool]("m0"), result[Pool]("m0"), roots("2")},
		"an implementation's":          {provide[func(string) *mem](), provideFunc(NewCache), result[Open]("t1(t0(arg0))")},
		"a plain one ignores the rest": {provide[func(string) *mem](), provide[func() Store](), result[Open]("c1()")},
		"not the subject's":            {provideFunc(NewCache), subject(fn[func(string) *mem]()), result[Open]("c0(m0)")},
		"the first that fits":          {provide[func(Store) *B](), result[func(*mem, *disk) *B]("t0(arg0)")},
		"a pointer that draws on it":   {provide[func(func() *B) *B](), result[func() *B]("c0(m0)")},
	}.run(t)
}

func TestForecast(t *testing.T) {
	hold := func(id int, reach bool) step { return func(s *script, _ registry.Given) { s.Hold(s.Mocks[id], reach) } }
	expect := func(s *script, _ registry.Given) { s.Expect(s.Mocks[0]) }
	hasMock := func(s *script, _ registry.Given) { s.facts.hasMockFor = typ[Tx](); s.TypesChanged() }
	type Two interface {
		Abort()
		DB
	}
	yes, no := recorded[Tx]("ok"), recorded[Tx]("!Unreachable")
	table{
		"a result":                {build[func(DB) *A]("m0"), yes, mocksOf[Tx]("")},
		"a result's result":       {build[func(Opener, Chain) *A]("m0 m1"), yes},
		"not of an unreached one": {theMock[DB]("m0"), no, hold(0, false), no, hold(0, true), yes},
		"a later Get":             {no, get[DB]("m0"), yes},
		"a later registration":    {build[func(Pool) *A]("m0"), no, provide[func(Tx) Store](), yes},
		"not of a bare spy":       {use[DB](), spy[DB](), build[func(DB) *A]("s0<v0>"), no, stub[DB](), yes},
		"of a spy in hand":        {use[DB](), spy[DB](), build[func(DB) *A]("s0<v0>"), no, hold(0, false), yes},
		"of a spy that expects":   {use[DB](), spy[DB](), build[func(DB) *A]("s0<v0>"), no, expect, yes},
		"what Invoke passes":      {stub[Mailer](typ[Tx]()), buildFunc(NewReader, "m0"), theMock[Mailer]("m1"), no, get[Mailer]("m1"), yes},
		"carried, once in hand":   {build[func(Carrier) *A]("m0"), theMock[Tx]("m1"), no, ask[Tx](true, "m1"), yes},
		"carried, the test's own": {build[func(Carrier) *A]("m0"), no, hasMock, yes},
		"to a callback":           {build[func(Carrier) *A]("m0"), ask[Mailer](true, "m1"), recorded[Mailer]("ok"), ask[Store](true, "m2"), recorded[Store]("!Unreachable")},
		"a trial builds nothing": {
			subject(NewMirror), sees("root primary replica", func(s *script, _ registry.Given) string { return names(s.Trial().Slots()...) }),
			mocksOf[Store](""),
		},
		"what was reached": {
			use[*B](), build[func(Store, *B, int) *A]("m0 v0 _"), theMock[Mailer]("m1"),
			sees("*plan_test.A:false *plan_test.B:false plan_test.Store:true", func(s *script, _ registry.Given) string {
				reached := s.Reached()
				types := slices.SortedFunc(maps.Keys(reached), func(a, b reflect.Type) int { return strings.Compare(a.String(), b.String()) })
				return joined(types, func(t reflect.Type) string { return fmt.Sprint(t, ":", reached[t]) })
			}),
		},
		"held, then reached":       {theMock[DB]("m0"), hold(0, true), hold(0, false), yes},
		"a stub of another method": {use[Two](), rule(registry.Rule{Type: typ[Two](), Method: firstMethod[Two]()}), build[func(Two) *A]("s0<v0>"), no},
		"Invoke on another mock":   {stub[Mailer](typ[Tx]()), buildFunc(NewReader, "m0"), no},
		"carried, then returned":   {build[func(interface{ All() map[int]DB }) *A]("m0"), ask[DB](true, "m1"), yes},
		"it is kept": {build[func(DB) *A]("m0"), sees("true", func(s *script, _ registry.Given) string {
			first := s.Forecast()
			return fmt.Sprint(first == s.Forecast())
		})},
		"a trial of no subject": {sees("", func(s *script, _ registry.Given) string { return names(s.Trial().Slots()...) })},
	}.run(t)
}

func unused(want string) step {
	return sees(want, func(s *script, _ registry.Given) string {
		entries := slices.DeleteFunc(slices.Clone(s.Entries), func(e *registry.Entry) bool { return !s.Unused(e) })
		return joined(entries, func(e *registry.Entry) string { return fmt.Sprint(e.Seq) })
	})
}

func slotTypes(want string) step {
	return sees(want, func(s *script, _ registry.Given) string {
		types := slices.DeleteFunc(slices.Clone(s.SlotTypes()), func(t reflect.Type) bool { return s.SlotsOf(t) == nil })
		return strings.ReplaceAll(joined(types, reflect.Type.String), "plan_test.", "")
	})
}

func TestUnused(t *testing.T) {
	table{
		"no slot takes it":        {use[Store](), use[Mailer](), members[Store]("a"), at("x", use[Store]()), buildFunc(NewReader, "v0"), unused("1 2 3")},
		"a quiet request":         {use[Mailer](), ask[Mailer](true, "v0"), unused("0"), get[Mailer]("v0"), unused("")},
		"a result could":          {use[Tx](), provide[func(string) Store](), build[func(DB, Open) *A]("m0 m1"), unused("")},
		"it was overridden":       {use[Store](), use[Store](), buildFunc(NewReader, "v1"), unused("")},
		"only the last is blamed": {use[Mailer](), use[Mailer](), buildFunc(NewReader, "m0"), unused("1")},
		"a later type beat it":    {use[*mem](), use[Store](), buildFunc(NewReader, "v1"), unused("")},
		"an earlier type beat it": {use[Store](), use[*mem](), buildFunc(NewReader, "v0"), unused("1")},
		"an earlier At beat it":   {at("source", use[Store]()), use[*mem](), buildFunc(NewReader, "v0"), unused("")},
		"the subject":             {subject(NewReader), unused("")},
		"it is only assignable":   {use[func() time.Time](), use[Clock](), build[func(Clock) *A]("v1"), unused("0")},
		"no default answer asks":  {use[int](), build[func(interface{ Count() int }) *A]("m0"), unused("0")},
		"an At that At beat":      {at("source", use[Store]()), at("NewReader", use[*mem]()), buildFunc(NewReader, "v0"), unused("1")},
		"a later default":         {use[Store](), byDefault(use[Store]()), buildFunc(NewReader, "v0"), unused("")},
		"a factory's constructor": {provide[func(string) Store](), result[Open]("t0(arg0)"), unused("")},
	}.run(t)
}

func TestProduction(t *testing.T) {
	verify := func(want string, setups ...any) step {
		return sees(want, func(s *script, _ registry.Given) string {
			var entries []*registry.Entry
			for _, f := range setups {
				entries = append(entries, s.entry(registry.NewSetup(f)))
			}
			s.Production = true
			s.PlanEverything(entries)
			return joined(s.Roots, func(root *plan.Slot) string { return s.slot(root) })
		})
	}
	type Tagged struct {
		In
		Named    Store   `name:"main"`
		Optional Mailer  `optional:"true"`
		Group    []Store `group:"all"`
	}
	type Member struct {
		Out
		One Store `group:"all"`
	}
	type Config struct {
		Port  int
		Clock Clock
		B     *B
	}
	type Holding struct {
		Store Store
		Deps  *Deps
	}
	type Embeds struct{ Deps }
	table{
		"nothing is made up":        {provide[func(Store, int, *Tax, *Conn, []Store) *A](), verify("c0(!Missing !Missing !Missing !Missing !Missing)")},
		"the latest first":          {provideFunc(NewReader), provide[func(*B) *A](), provide[func() *C](), use[*mem](), verify("c2() c1(c0(v3))")},
		"only what is in force":     {provideFunc(NewReader), use[*B](), at("x", provide[func() *C]()), verify("")},
		"a transient is used":       {transient(fn[func() *B]()), provide[func(*B) *A](), verify("c1(t0())")},
		"set-ups":                   {use[Store](), verify("c1(v0 !Missing)", fn[func(Store, Mailer)]())},
		"a variadic may be empty":   {provide[func([]int, ...Store) *A](), verify("c0(!Missing _)")},
		"tags":                      {use[Store](), use[[]Store](), provide[func(Tagged) *A](), verify("c2({Named:!Missing Optional:_ Group:_})")},
		"a group":                   {provide[func(Tagged) *A](), provide[func() Member](), verify("c1() c0({Named:!Missing Optional:_ Group:[c1]})")},
		"a struct of dependencies":  {provide[func(*Deps, Embeds) *B](), verify("c0({Store:!Missing Mailer:!Missing Extra:!Missing} {Deps:{Store:!Missing Mailer:!Missing Extra:!Missing}})")},
		"a struct that is a value":  {provide[func(Config) *A](), verify("c0(!Missing)")},
		"unless a field is given":   {use[*B](), provide[func(Config) *A](), verify("c1({Port:!Missing Clock:!Missing B:v0})")},
		"a cycle by an interface":   {provide[func(*B) *mem](), provideFunc(NewReader), verify("c1(!Cycle(0)) c0(c1)")},
		"a wrapper that lacks one":  {provide[func(Store) *mem](), verify("c0(!Missing)")},
		"Struct's own dependencies": {provideFunc(structOf[Ring]()), provideFunc(structOf[Box[int]]()), verify("c1() c0(next:!Missing b:!Missing)")},
		"dig.In, with no interface": {provide[func(struct {
			In
			N int
		}) *A](), verify("c0({N:!Missing})")},
		"a pointer field is a value": {provide[func(Holding) *A](), use[Store](), verify("c0({Store:v1 Deps:!Missing})")},
		"the standard library's":     {provide[func(io.LimitedReader) *A](), verify("c0(!Missing)")},
		"a slice is not variadic":    {provide[func([]Store) *A](), verify("c0(!Missing)")},
		"a value is not planned":     {use[*A](), mocked[Store](), verify("")},
	}.run(t)
}
