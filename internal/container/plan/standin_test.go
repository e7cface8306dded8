package plan_test

import (
	"context"
	"reflect"
	"strconv"
	"sync"
	"testing"
	"text/tabwriter"
	"time"

	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/container/typemap"
)

//nolint:unused // the planner reads the fields
type (
	Pricing struct {
		store Store
		tax   *Tax
	}
	Tax  struct{ mailer Mailer }
	Ring struct {
		next *Ring
		b    *B
	}
	Mixed struct {
		ctx   context.Context
		cache map[int]string
		tax   Tax
		mu    sync.Mutex
		n     *int
		ch    chan int
		conn  *Conn
	}
	Tree       struct{ kids []*Tree }
	Sender     struct{ mailer Mailer }
	Needy      struct{ adapted *Adapted }
	Holder     struct{ deps *Deps }
	Box[T any] struct{ item T }
)

func (*Sender) Load() string { return "" }

func structOf[T any]() any { return fn[func(registry.Filled) *T]() }

func TestStandIns(t *testing.T) {
	table{
		"each field is a slot":       {build[func(*Pricing, Mailer) *A]("&Pricing(store:m0 tax:&Tax(mailer:m1)) m1")},
		"one of a type":              {build[func(*Tax, *Pricing, *Tax) *A]("&Tax(mailer:m0) &Pricing(store:m1 tax:&Tax) &Tax")},
		"one of an instance":         {build[func(*Box[int], *Box[func()], *Box[int]) *A]("&Box[int](item:_) &Box[func()](item:m0) &Box[int]")},
		"kinds of field":             {build[func(*Mixed) *A]("&Mixed(ctx:builtin cache:[] tax:{mailer:m0} mu:{} n:_ ch:_ conn:wrap(m1))")},
		"another module's":           {build[func(*tabwriter.Writer, *time.Timer) *A]("&Writer() &Timer(C:_)")},
		"an error stays nil":         {build[func(*struct{ err *strconv.NumError }) *A]("&(err:_)")},
		"plain data":                 {build[func(*int) *A]("&int()")},
		"a registration wins":        {use[*Tax](), use[*mem](), build[func(*Pricing) *A]("&Pricing(store:v1 tax:v0)")},
		"At a field":                 {at("Tax.mailer", use[Mailer]()), build[func(*Pricing, Mailer) *A]("&Pricing(store:m0 tax:&Tax(mailer:v0)) m1")},
		"At stops at a stand-in":     {at("Pricing", use[Mailer]()), build[func(*Pricing) *A]("&Pricing(store:m0 tax:&Tax(mailer:m1))")},
		"a cycle stays nil":          {build[func(*Ring) *A]("&Ring(next:_ b:&B(n:_))")},
		"through the subject":        {build[func(*Ring) *B]("&Ring(next:_ b:_)")},
		"through a constructor":      {provide[func(*Ring) *B](), build[func(*Ring, *B) *A]("&Ring(next:_ b:_) c0(&Ring)")},
		"through an implementation":  {provide[func(*Pricing) *mem](), build[func(*Pricing) *A]("&Pricing(store:m0 tax:&Tax(mailer:m1))")},
		"a field needs providing":    {build[func(*Needy) *A]("&Needy(adapted:!Missing)")},
		"a pointer to Deps, inside":  {build[func(*Holder) *B]("&Holder(deps:&Deps(Store:m0 Mailer:m1 Extra:&A(n:_)))")},
		"none under StrictAll":       {strictAll(), build[func(*Tax) *A]("!Missing")},
		"StrictAll elsewhere":        {at("writer", strictAll()), buildFunc(NewApp, "&B(n:_) !Missing")},
		"Strict of one type":         {rule(registry.Rule{Kind: registry.Strict, Type: typ[Mailer]()}), build[func(*Tax) *A]("&Tax(mailer:m0)")},
		"Struct":                     {buildFunc(structOf[Pricing](), "store:m0 tax:&Tax(mailer:m1)")},
		"Struct under StrictAll":     {strictAll(), buildFunc(structOf[Pricing](), "store:m0 tax:!Missing")},
		"Deps in it under StrictAll": {strictAll(), buildFunc(structOf[Holder](), "deps:{Store:m0 Mailer:m1 Extra:!Missing}")},
		"Struct for an interface":    {provideFunc(structOf[Sender]()), at("Sender.mailer", use[Mailer]()), buildFunc(NewReader, "c0(mailer:v1)")},
		"a member is a cycle":        {members[*Tree]("a"), build[func(*Tree) *A]("&Tree(kids:[a:!Cycle(0)])")},
		"Deps is no cycle":           {provide[func(*Deps) *mem](), build[func(*Holder) *B]("&Holder(deps:&Deps(Store:c0({Store:m0 Mailer:m1 Extra:_}) Mailer:m1 Extra:&A(n:_)))")},
		"a quiet request":            {ask[*Tax](true, "&Tax(mailer:m0)"), recorded[Mailer]("ok")},
		"a field of a struct value":  {build[func(*Box[Needy]) *A]("&" + typ[Box[Needy]]().Name() + "(item:{adapted:!Missing})")},
		"a wrapper's problem":        {use[*committer](), use[committer](), build[func(*Conn) *A]("wrap(!Ambiguous(0 1))")},
	}.run(t)
}

func fill(target any, want string) step {
	return sees(want, func(s *script, by registry.Given) string { return s.slot(s.Fill(reflect.ValueOf(target), by.Scope)) })
}

func TestFill(t *testing.T) {
	//nolint:unused // the planner reads the fields
	type Handler struct {
		*Tax
		store   Store
		pricing Pricing
		mu      sync.Mutex
		when    time.Time
	}
	type Loop struct {
		*Loop
		Store Store
	}
	type Foreign struct {
		registry.Scope
		Given *registry.Given
		*registry.Registry
	}
	table{
		"zero fields":        {fill(&Handler{}, "fill{Tax:fill{mailer:m0} store:m1 pricing:fill{store:m1 tax:_}}")},
		"set ones are kept":  {fill(&Handler{store: &mem{}, pricing: Pricing{tax: &Tax{}}}, "fill{Tax:fill{mailer:m0} store:kept pricing:fill{store:m1 tax:kept}}")},
		"a registered value": {use[time.Time](), use[*Tax](), fill(&Handler{}, "fill{Tax:v1 store:m0 pricing:fill{store:m0 tax:v1} when:v0}")},
		"not inside itself":  {fill(&Loop{}, "fill{Loop:_ Store:m0}")},
		"another package's":  {fill(&Foreign{}, "fill{Scope:fill{Outer:_ Name:_} Given:_ Registry:_}")},
		"a kept value is real": {
			fill(&Pricing{store: &mem{}}, "fill{store:kept tax:_}"), unrecorded[Store]("store"),
			theMock[Store]("m0"), inTime[Store]("ok"), registers[Store]("ok"),
		},
		"an embedded pointer of another package's": {fill(&struct{ *registry.Scope }{}, "fill{Scope:fill{Outer:_ Name:_}}")},
		"another package's unexported fields":      {fill(&struct{ Map typemap.Map[int] }{}, "fill{Map:fill{Entries:_}}")},
		"an unnamed struct's":                      {fill(&struct{ in struct{ s Store } }{}, "fill{in:fill{s:m0}}")},
		"a kept mock is not real":                  {fill(&Pricing{store: &generated{}}, "fill{store:kept tax:_}"), unrecorded[Store]("none")},
		"from At":                                  {at("x", use[Store]()), from("x", fill(&Pricing{}, "fill{store:v0 tax:_}"))},
	}.run(t)
}

type committer struct{}

func (committer) Commit() {}

type generated struct {
	mem
	isgomock struct{} //nolint:unused // mocks are known by it
}
