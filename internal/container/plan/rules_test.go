package plan_test

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"time"
	"unsafe"

	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/container/registry"
)

func TestSlotRules(t *testing.T) {
	type Self struct {
		Store Store
		Inner struct{ Mailer Mailer }
		Again []Self
		count int //nolint:unused // it is no slot
	}
	type Raw struct{ P unsafe.Pointer }
	table{
		"1 At beats the exact type":        {at("replica", use[Store]()), use[Store](), buildFunc(NewMirror, "v1 v0")},
		"1 the latest At wins":             {at("replica", use[Store]()), at("replica", use[*mem]()), buildFunc(NewMirror, "m0 v1")},
		"1 At a constructor, by type":      {at("NewServer", use[Mailer]()), buildFunc(NewServer, "{Store:m0 Mailer:v0 Extra:_} v0")},
		"1 At a constructor, implementer":  {at("NewMirror", use[*mem]()), at("NewMirror", use[*mem]()), buildFunc(NewMirror, "v1 v1")},
		"1 At a constructor, two of them":  {at("NewReader", use[*mem]()), at("NewReader", use[*disk]()), buildFunc(NewReader, "!Ambiguous(1 0)")},
		"1 At a constructor, exact first":  {at("NewReader", use[Store]()), at("NewReader", use[*mem]()), buildFunc(NewReader, "v0")},
		"1 At takes what is assignable":    {at("Clock", use[func() time.Time]()), build[func(struct{ Clock Clock }) *A]("{Clock:v0}")},
		"1 but not as a mock":              {at("Clock", mocked[func() time.Time]()), build[func(struct{ Clock Clock }) *A]("{Clock:m0}"), mocksOf[Clock]("m0"), mocksOf[func() time.Time]("")},
		"1 nor for a whole constructor":    {at("Deps", use[*B]()), buildFunc(NewServer, "{Store:m0 Mailer:m1 Extra:_} m2")},
		"2 the exact type":                 {use[Store](), use[*mem](), build[func(Store) *A]("v0")},
		"2 the latest":                     {use[Store](), use[Store](), build[func(Store) *A]("v1")},
		"2 Mocked undoes a value":          {use[Store](), mocked[Store](), build[func(Store) *A]("m0")},
		"2 beats a built-in":               {use[context.Context](), build[func(context.Context) *A]("v0")},
		"3 the one implementation":         {use[*mem](), build[func(Store, ClosingStore, Mailer) *A]("v0 v0 m0")},
		"3 two are an error":               {use[*mem](), use[*disk](), build[func(Store, ClosingStore) *A]("!Ambiguous(1 0) v0")},
		"3 never the subject":              {use[*mem](), build[func(Store) *mem]("m0")},
		"3 not a wider value":              {use[ClosingStore](), build[func(Store) *A]("m0")},
		"3 a wider mock":                   {mocked[ClosingStore](), build[func(Store, ClosingStore) *A]("m0 m0"), mocksOf[Store]("m0")},
		"3 not a mock of the same width":   {mocked[Loader](), build[func(Store, Loader) *A]("m0 m1")},
		"3 not for an empty interface":     {use[*mem](), build[func(any) *A]("_")},
		"3 not what needs the constructor": {provide[func(*B) *mem](), provide[func(Store) *B](), build[func(*B, Store) *A]("c1(m0) c0(c1)")},
		"3 nor what needs that in turn":    {provide[func(*C) *mem](), provide[func(*B) *C](), provide[func(Store) *B](), build[func(*B) *A]("c2(m0)")},
		"3 what is built already":          {provide[func(Store) *mem](), build[func(*mem, Store) *A]("c0(m0) c0")},
		"3 mockgen's likeliest":            {mockgen[*MockWide](), mockgen[*MockStore](), build[func(Store) *A]("m0"), get[*MockStore]("mocktype")},
		"3 mockgen's beside a value":       {mockgen[*MockStore](), mockgen[*MockWide](), use[*mem](), build[func(Store) *A]("!Ambiguous(0 2)")},
		"3 not mockgen's for another":      {mockgen[*MockOther](), use[*mem](), build[func(Store) *A]("v1")},
		"4 a built-in":                     {build[func(context.Context) *A]("builtin")},
		"5 interfaces and funcs":           {build[func(Store, Clock, *MockStore) *A]("m0 m1 mocktype")},
		"6 no members":                     {build[func([]Store, map[string]Store, map[string]*B, map[string]int, map[int]Store) *A]("_ [] [] _ _")},
		"6 members":                        {members[Store]("a", "b"), build[func([]Store, map[string]Store, []Mailer) *A]("[a:m0 b:m1] [a:m0 b:m1] _")},
		"6 the latest members":             {members[Store]("a"), members[Store]("b"), byDefault(members[Store]("c")), buildFunc(NewFan, "[b:m0]")},
		"6 members At":                     {members[Store]("a"), at("stores", members[Store]("b")), at("stores", members[Mailer]("c")), buildFunc(NewFan, "[b:m0]")},
		"6 a member made real":             {members[Store]("a", "b"), at("b", use[*mem]()), buildFunc(NewFan, "[a:m0 b:v1]")},
		"6 a member is not in itself":      {members[Store]("a"), at("a", provide[func([]Store) Store]()), buildFunc(NewFan, "[a:c1(_)]")},
		"7 a struct":                       {build[func(Deps, *Deps) *B]("{Store:m0 Mailer:m1 Extra:_} {Store:m0 Mailer:m1 Extra:_}")},
		"7 a pointer field that is given":  {use[*A](), build[func(Deps) *B]("{Store:m0 Mailer:m1 Extra:v0}")},
		"7 nested":                         {build[func(Self) *A]("{Store:m0 Inner:{Mailer:m1} Again:_}")},
		"7 not inside itself":              {members[Self]("a"), build[func(Self) *A]("{Store:m0 Inner:{Mailer:m1} Again:[a:_]}")},
		"8 plain data":                     {build[func(int, chan int, error, Raw) *A]("_ _ _ {P:_}")},
		"9 a wrapper":                      {build[func(*Conn, Tx) *A]("wrap(m0) m0")},
		"9 two of them":                    {build[func(*Conn, *Conn) *A]("wrap(m0) wrap(m1)")},
		"11 anything else":                 {build[func(unsafe.Pointer, *Adapted, *Store, **A, *Clock) *A]("!Missing !Missing !Missing !Missing !Missing")},
	}.run(t)
}

func TestDefaults(t *testing.T) {
	table{
		"they serve":                    {byDefault(use[Store]()), byDefault(use[Store]()), build[func(Store) *A]("v1")},
		"they lose to an earlier value": {use[Store](), byDefault(use[Store]()), build[func(Store) *A]("v0")},
		"to an implementation":          {use[*mem](), byDefault(use[Store]()), build[func(Store) *A]("v0")},
		"their At too":                  {use[Store](), byDefault(at("replica", use[Store]())), buildFunc(NewMirror, "v0 v0")},
		"their At beats their own":      {byDefault(at("replica", use[Store]())), byDefault(use[Store]()), buildFunc(NewMirror, "v1 v0")},
		"they are no rival":             {byDefault(use[*disk]()), use[*mem](), build[func(Store) *A]("v1")},
		"their implementation":          {byDefault(use[*disk]()), build[func(Store) *A]("v0")},
		"their members":                 {byDefault(members[Store]("a")), buildFunc(NewFan, "[a:m0]")},
	}.run(t)
}

func TestConstructors(t *testing.T) {
	table{
		"once":                            {provideFunc(NewReader), build[func(*B, *B) *A]("c0(m0) c0")},
		"once for all results":            {provide[func() (*B, *C)](), build[func(*B, *C) *A]("c0() c0")},
		"transient":                       {transient(NewReader), build[func(*B, *B) *A]("t0(m0) t0(m0)")},
		"a cycle":                         {provide[func(*C) *B](), provide[func(*B) *C](), build[func(*B) *A]("c0(c1(!Cycle(0)))")},
		"a problem behind a good slot":    {provide[func(Store, *Store, Store) *B](), build[func(*B, Mailer) *A]("c0(m0 !Missing m1) m2")},
		"a problem in a member":           {members[*Store]("a"), build[func([]*Store) *A]("[a:!Missing]")},
		"a decorator gets the mock":       {provideFunc(NewCache), buildFunc(NewReader, "c0(m0)")},
		"or the earlier registration":     {use[Store](), provideFunc(NewCache), provideFunc(NewCache), buildFunc(NewReader, "c2(c1(v0))")},
		"the subject as a decorator":      {use[Store](), buildFunc(NewCache, "v0")},
		"a decorator At":                  {use[Store](), at("replica", provideFunc(NewCache)), buildFunc(NewMirror, "v0 c1(v0)")},
		"gets what was At before it":      {at("replica", use[Store]()), at("replica", provideFunc(NewCache)), at("replica", provideFunc(NewCache)), buildFunc(NewMirror, "m0 c2(c1(v0))")},
		"transient decorators, two slots": {transient(NewCache), buildFunc(NewMirror, "t0(m0) t0(m1)")},
		"one decorator, two slots":        {provideFunc(NewCache), buildFunc(NewMirror, "c0(m0) c0")},
		"an implementation with needs":    {provide[func(Mailer, *Tax, Deps) *mem](), build[func(Loader) *B]("c0(m0 &Tax(mailer:m0) {Store:m1 Mailer:m0 Extra:_})")},
		"one that needs a cycle":          {provide[func(*C) *mem](), provide[func(*B) *C](), provide[func(*C) *B](), buildFunc(NewApp, "c2(c1(!Cycle(2))) c1"), get[Store]("c0(c1)")},
		"before the cycle is known":       {provide[func(*C) *mem](), provide[func(*B) *C](), provide[func(*C) *B](), get[Store]("c0(c1(c2(!Cycle(1))))")},
		"one decorator shares its mock":   {mocked[ClosingStore](), provideFunc(NewCache), build[func(Store, Store, ClosingStore) *A]("c1(m0) c1 m0")},
		"a decorator's own slot, later":   {at("replica", provideFunc(NewCache)), at("inner", use[Store]()), buildFunc(NewMirror, "m0 c0(v1)")},
		"a type's decorator, and At":      {provideFunc(NewCache), at("inner", use[Store]()), buildFunc(NewReader, "c0(v1)")},
		"At does not fill its own need":   {at("NewReader", provideFunc(NewCache)), at("NewCache", provide[func(Mailer) *mem]()), buildFunc(NewReader, "c0(c1(m0))")},
		"two transient decorators":        {transient(NewCache), transient(NewCache), buildFunc(NewMirror, "t1(t0(m0)) t1(t0(m1))")},
		"a decorator in a struct":         {use[Store](), provide[func(Deps) Store](), buildFunc(NewReader, "c1({Store:v0 Mailer:m0 Extra:_})")},
		"the subject is no implementer":   {use[*mem](), build[func() *mem](""), get[Store]("m0"), get[*mem]("c1")},
		"nodes are numbered": {app("c0(m0) c1(m0)"), sees("0 1 2", func(s *script, _ registry.Given) string {
			return joined(slices.DeleteFunc(s.Slots(), func(s *plan.Slot) bool { return s.Node == nil }), func(s *plan.Slot) string { return fmt.Sprint(s.Node.ID) })
		})},
		"problems are listed": {build[func(*Store, Store, *Clock) *A]("!Missing m0 !Missing"), sees("!Missing !Missing", func(s *script, _ registry.Given) string { return joined(s.Problems, problem) })},
	}.run(t)
}

func TestDig(t *testing.T) {
	type Named struct {
		In
		Main  Store `name:"main"`
		Plain Store
	}
	type Names struct {
		Out
		Main Store `name:"main"`
	}
	type Group struct {
		In
		All []Store `group:"all"`
	}
	type Member struct {
		Out
		One   Store   `group:"all"`
		Many  []Store `group:"all,flatten"`
		Other Store   `group:"other"`
	}
	type NamedValue struct {
		Out
		Main *mem `name:"main"`
	}
	type Pointers struct {
		In
		Needed   *Adapted
		Optional *Adapted `optional:"true"`
	}
	table{
		"a name":                           {provide[func() Names](), build[func(Named) *A]("{Main:c0() Plain:m0}")},
		"a name beats a later type":        {provide[func() Names](), use[Store](), build[func(Named) *A]("{Main:c0() Plain:v1}")},
		"but not a later Mocked":           {provide[func() Names](), mocked[Store](), build[func(Named) *A]("{Main:m0 Plain:m1}")},
		"it beats an earlier one":          {mocked[Store](), provide[func() Names](), build[func(Named) *A]("{Main:c1() Plain:m0}")},
		"a default name":                   {byDefault(provide[func() Names]()), use[Store](), build[func(Named) *A]("{Main:v1 Plain:v1}")},
		"no such name":                     {use[*mem](), build[func(Named) *A]("{Main:v0 Plain:v0}")},
		"a name has one mock":              {provide[func(Named) *B](), build[func(Named, *B) *A]("{Main:m0 Plain:m1} c0({Main:m0 Plain:m2})")},
		"a decorator of a name":            {provide[func() Names](), provide[func(Named) Names](), get[Named]("{Main:c1({Main:c0() Plain:m0}) Plain:m1}")},
		"the test asks by name":            {provide[func() Names](), from("main", get[Store]("c0()"))},
		"a group":                          {provide[func() Member](), use[[]Store](), build[func(Group, Store) *A]("{All:[c0() c0]} m0")},
		"a group, and members":             {provide[func() Member](), members[Store]("a"), build[func(Group) *A]("{All:[c0() c0 a:m0]}")},
		"a default group":                  {byDefault(provide[func() Member]()), build[func(Group) *A]("{All:[c0() c0]}")},
		"loses to the test's":              {byDefault(provide[func() Member]()), provide[func() Member](), build[func(Group) *A]("{All:[c1() c1]}")},
		"an empty group goes plain":        {use[[]Store](), build[func(Group) *A]("{All:v0}")},
		"At a member fills no slot":        {at("source", provide[func() Member]()), buildFunc(NewReader, "m0")},
		"a pointer must be optional":       {build[func(Pointers) *A]("{Needed:!Missing Optional:_}")},
		"a named value implements nothing": {provide[func() NamedValue](), buildFunc(NewReader, "m0")},
		"At takes a name":                  {at("main", use[Store]()), build[func(Named) *A]("{Main:v0 Plain:m0}")},
		"or a group":                       {at("all", use[[]Store]()), at("other", use[[]Store]()), build[func(Group) *A]("{All:v0}")},
		"a flattened member is a slice":    {provide[func() Member](), get[Group]("{All:[c0() c0]}"), slotTypes("Group Store []Store")},
		"an overridden name is not unused": {provide[func() Names](), provide[func() Names](), build[func(Named) *A]("{Main:c1() Plain:m0}"), unused("")},
		"one that no slot has is":          {provide[func() Names](), use[Store](), buildFunc(NewReader, "v1"), unused("0")},
		"a group that no slot takes too":   {provide[func() Member](), build[func() *A](""), unused("0")},
		"a member comes too late":          {build[func(Group) *A]("{All:_}"), registersFunc(fn[func() Member](), "!HandedOut")},
		"not if no slot takes its group":   {build[func(Named) *A]("{Main:m0 Plain:m1}"), registersFunc(fn[func() Member](), "ok"), registersFunc(fn[func() Names](), "!HandedOut")},
	}.run(t)
}
