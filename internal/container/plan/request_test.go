package plan_test

import (
	"errors"
	"fmt"
	"reflect"
	"testing"

	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/container/registry"
)

func recorded[T any](want string) step {
	return sees(want, func(s *script, by registry.Given) string { return problem(s.Recorded(typ[T](), by.Scope)) })
}

func unrecorded[T any](want string) step {
	return sees(want, func(s *script, by registry.Given) string { return names(s.Unrecorded(typ[T](), by.Scope)) })
}

func inTime[T any](want string) step {
	return sees(want, func(s *script, by registry.Given) string {
		return problem(s.InTime(&registry.Rule{Given: by, Type: typ[T]()}))
	})
}

func registers[T any](want string) step {
	return sees(want, func(s *script, by registry.Given) string {
		e := registry.NewValue(reflect.Zero(typ[T]()))
		e.Given = by
		return problem(s.Register(&e))
	})
}

func registersFunc(f any, want string) step {
	return sees(want, func(s *script, _ registry.Given) string {
		return problem(s.Register(s.entry(registry.NewConstructor(registry.Once, f))))
	})
}

// roots looks at how many slots have been planned for their own sake.
func roots(want string) step {
	return sees(want, func(s *script, _ registry.Given) string { return fmt.Sprint(len(s.Roots)) })
}

// heard looks at whether each mock that was asked for early is reachable.
func heard(want string) step {
	return sees(want, func(s *script, _ registry.Given) string {
		return joined(s.Requests, func(r *plan.Request) string { return fmt.Sprint(mocks(r.Mock), ":", s.Heard(r)) })
	})
}

func TestAsk(t *testing.T) {
	table{
		"the slots' mock":          {app("c0(m0) c1(m0)"), get[Store]("m0"), heard("")},
		"one of several":           {buildFunc(NewMirror, "m0 m1"), get[Store]("!SeveralMocks(m0 m1)"), from("replica", get[Store]("m1"))},
		"several, since it asked":  {get[Store]("m0"), buildFunc(NewMirror, "m0 m1"), get[Store]("!SeveralMocks(m0 m1)")},
		"a name of two slots":      {buildFunc(NewMirror, "m0 m1"), from("NewMirror", get[Store]("!SeveralSlots(primary replica)"))},
		"with one value":           {app("c0(m0) c1(m0)"), from("source", get[Store]("m0"))},
		"with two values":          {at("NewWriter", use[Store]()), use[Store](), app("c2(v1) c3(v0)"), from("source", get[Store]("!SeveralSlots(source source)"))},
		"the decorator":            {at("replica", provideFunc(NewCache)), buildFunc(NewMirror, "m0 c0(m1)"), from("replica", get[Store]("c0"))},
		"a name of no slot":        {buildFunc(NewMirror, "m0 m1"), from("x", get[Store]("!Unreachable")), from("x", ask[Store](true, "m2"))},
		"that has a value":         {at("x", use[Store]()), buildFunc(NewMirror, "m0 m1"), from("x", get[Store]("v0")), from("x", get[*MockStore]("mocktype"))},
		"a slot that may come":     {provide[func(Store) Tx](), build[func(DB) *A]("m0"), from("x", get[Store]("!Unreachable"))},
		"a wider mock":             {mocked[ClosingStore](), build[func(ClosingStore) *A]("m0"), get[Store]("m0")},
		"a mock beside a spy":      {at("replica", use[Store]()), spy[Store](), buildFunc(NewMirror, "m0 s1<v0>"), get[Store]("m0")},
		"Get reaches":              {get[Store]("m0"), heard("m0:true"), recorded[Store]("ok")},
		"a quiet one does not":     {ask[Store](true, "m0"), ask[Store](true, "m0"), heard("m0:false"), get[Store]("m0"), heard("m0:true")},
		"once":                     {get[Store]("m0"), get[Store]("m0"), get[*Tax]("&Tax(mailer:m1)"), get[*Tax]("&Tax"), roots("2"), from("x", get[*Tax]("&Tax")), ask[Store](true, "m0"), roots("4")},
		"again after a problem":    {get[*Adapted]("!Missing"), use[*Adapted](), get[*Adapted]("v0")},
		"a name, before the build": {from("x", get[Store]("m0")), from("x", get[Store]("m0")), get[Mailer]("m1")},
		"a slot that will come":    {provide[func(Deps) Tx](), build[func(DB) *A]("m0"), from("Store", get[Store]("m1")), heard("m1:true")},
		"with two nodes":           {transient(fn[func() Store]()), app("c1(t0()) c2(t0())"), from("source", get[Store]("!SeveralSlots(source source)"))},
		"inside the decorator":     {provideFunc(NewCache), buildFunc(NewReader, "c0(m0)"), from("inner", get[Store]("m0"))},
		"inside the subject":       {buildFunc(NewCache, "m0"), from("inner", get[Store]("m0"))},
	}.run(t)
}

func TestTheMock(t *testing.T) {
	table{
		"the one":               {buildFunc(NewReader, "m0"), theMock[Store]("m0"), from("source", theMock[Store]("m0"))},
		"several":               {buildFunc(NewMirror, "m0 m1"), theMock[Store]("!SeveralMocks(m0 m1)")},
		"shared":                {app("c0(m0) c1(m0)"), from("NewReader", theMock[Store]("!Shared(m0)")), from("source", theMock[Store]("m0"))},
		"shared by a decorator": {provideFunc(NewCache), buildFunc(NewMirror, "c0(m0) c0"), from("replica", theMock[Store]("!Shared(m0)")), from("NewMirror", theMock[Store]("m0"))},
		"real":                  {use[Store](), theMock[Store]("!NotSpied"), byDefault(theMock[Store]("none"))},
		"real in its slot":      {at("source", use[Store]()), buildFunc(NewReader, "v0"), theMock[Store]("!NotSpied")},
		"a spy, for defaults":   {use[Store](), spy[Store](), byDefault(theMock[Store]("none")), theMock[Store]("s0"), byDefault(theMock[Store]("none"))},
		"behind decorators":     {provideFunc(NewCache), provideFunc(NewCache), theMock[Store]("m0")},
		"ambiguous":             {use[*mem](), use[*disk](), byDefault(theMock[Store]("!Ambiguous(1 0)"))},
		"a name of no slot":     {buildFunc(NewReader, "m0"), from("x", theMock[Store]("!Unreachable")), byDefault(from("x", theMock[Store]("m1")))},
		"each asker is heard":   {byDefault(theMock[Tx]("m0")), theMock[Tx]("m0"), theMock[Mailer]("m1"), build[func(DB) *A]("m2"), heard("m0:true m0:true m1:false")},
		"beside a real subject": {build[func() Store](""), theMock[Store]("!NotSpied")},
	}.run(t)
}

func TestWhatACheckSees(t *testing.T) {
	unmade := func(s *script, _ registry.Given) { s.Mocks[1].Err = errors.New("no mock") }
	past := func(want string) step {
		return sees(want, func(s *script, _ registry.Given) string {
			return joined(s.PastTheSpy(firstMethod[Store]()), func(s *plan.Slot) string { return s.Type.Name() })
		})
	}
	table{
		"a mock":                      {app("c0(m0) c1(m0)"), recorded[Store]("ok"), unrecorded[Store]("none"), recorded[Mailer]("!Unreachable")},
		"a part of one":               {app("c0(m0) c1(m0)"), from("NewReader", recorded[Store]("!Shared(m0)")), from("x", recorded[Store]("!Unreachable"))},
		"one that is unmade":          {buildFunc(NewMirror, "m0 m1"), unmade, recorded[Store]("!NoMock(m1)"), from("primary", recorded[Store]("ok"))},
		"a real value":                {at("replica", use[Store]()), buildFunc(NewMirror, "m0 v0"), unrecorded[Store]("replica"), from("primary", unrecorded[Store]("none"))},
		"a decorator":                 {provideFunc(NewCache), buildFunc(NewReader, "c0(m0)"), unrecorded[Store]("none")},
		"a router":                    {provide[func(Pool) Store](), buildFunc(NewReader, "c0(m0)"), unrecorded[Store]("none")},
		"the test's own":              {use[Store](), get[Store]("v0"), unrecorded[Store]("none")},
		"past a spy":                  {use[*mem](), spy[Store](), build[func(Store, Loader, interface{ Close() }) *A]("s0<v0> v0 v0"), get[Loader]("v0"), past("Loader")},
		"another value":               {use[Store](), use[Loader](), spy[Store](), build[func(Store, Loader) *A]("s0<v0> v1"), past("")},
		"another of its kind":         {transient(fn[func() *mem]()), spy[Store](), build[func(Store, Loader) *A]("s0<t0()> t0()"), past("")},
		"another mock":                {build[func(Store, Loader) *A]("m0 m1"), past("")},
		"what cannot be built":        {provide[func(*Store) Store](), buildFunc(NewReader, "c0(!Missing)"), unrecorded[Store]("none")},
		"a constructor's value":       {provide[func() Store](), buildFunc(NewReader, "c0()"), unrecorded[Store]("source"), unrecorded[Mailer]("none")},
		"a spy":                       {use[Store](), spy[Store](), buildFunc(NewReader, "s0<v0>"), unrecorded[Store]("none")},
		"the subject, from a factory": {build[func() Store](""), result[func() Store]("c0"), unrecorded[Store]("none")},
	}.run(t)
}

func TestWhatComesLate(t *testing.T) {
	table{
		"a value of a new type":       {buildFunc(NewReader, "m0"), registers[Mailer]("ok"), get[Mailer]("v1")},
		"of a type handed out":        {buildFunc(NewReader, "m0"), registers[Store]("!HandedOut"), registers[*mem]("!HandedOut"), from("x", registers[Store]("ok"))},
		"that would have lost":        {use[Store](), buildFunc(NewReader, "v0"), registers[*mem]("ok"), registers[Store]("!HandedOut"), from("source", registers[*mem]("!HandedOut"))},
		"to At":                       {at("source", use[Store]()), buildFunc(NewReader, "v0"), registers[Store]("ok")},
		"not to a default":            {byDefault(use[Store]()), buildFunc(NewReader, "v0"), registers[*mem]("!HandedOut")},
		"after a quiet request":       {theMock[Store]("m0"), registers[Store]("ok")},
		"for an empty result":         {result[interface{ Get() *B }]("_"), result[func() *B]("_"), registers[*B]("ok"), result[interface{ Get() *B }]("v0"), result[func() *B]("v0")},
		"a stub on a mock":            {app("c0(m0) c1(m0)"), inTime[Store]("ok"), from("NewReader", inTime[Store]("!Shared(m0)"))},
		"a stub on a real value":      {use[Store](), buildFunc(NewReader, "v0"), inTime[Store]("!HandedOut"), byDefault(inTime[Store]("ok"))},
		"on the subject's own one":    {buildFunc(NewCache, "m0"), inTime[Store]("ok")},
		"a second implementation":     {use[*mem](), buildFunc(NewReader, "v0"), registers[*disk]("!HandedOut")},
		"for a factory's argument":    {provide[func(string) Store](), result[Open]("t0(arg0)"), registers[string]("ok")},
		"a result that has a value":   {result[DB]("m0"), registers[*B]("ok"), result[DB]("m0"), result[Open]("m1"), registers[*C]("ok"), result[Open]("m1"), roots("2")},
		"StrictAll, At a shared mock": {app("c0(m0) c1(m0)"), from("NewReader", sees("ok", func(s *script, by registry.Given) string { return problem(s.InTime(&registry.Rule{Given: by})) }))},
		"members": {use[[]Store](), buildFunc(NewFan, "v0"), sees("!HandedOut", func(s *script, _ registry.Given) string {
			return problem(s.Register(s.entry(registry.NewMembers(typ[Store](), nil))))
		})},
		"a stub on the subject": {build[func() Store](""), get[Store]("c0"), inTime[Store]("ok")},
	}.run(t)
}
