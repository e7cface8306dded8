package automock_test

import (
	"context"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
)

// exampleT stands in for the *testing.T that an example does not have. It prints failures, less their lines.
type exampleT struct{ automock.TB }

func (exampleT) Helper()                  {}
func (exampleT) Cleanup(func())           {}
func (exampleT) Context() context.Context { return context.Background() }
func (exampleT) Errorf(format string, args ...any) {
	fmt.Println(regexp.MustCompile(`\.go:\d+`).ReplaceAllString(fmt.Sprintf(format, args...), ".go"))
}

func ExampleBuild() {
	t := exampleT{}
	// NewService takes a Repo, a Mailer and a *slog.Logger.
	svc, c := automock.Build[*Service](t, NewService,
		automock.When(Repo.Get, "7").Return(&Order{Total: 250}, nil),
	)

	order, _ := svc.Repo.Get(t.Context(), "7")
	fmt.Println(order.Total, svc.Mailer.Send(t.Context(), "ann"))
	fmt.Println(assertions.Called(t, c, Mailer.Send, "ann"))
	// Output:
	// 250 <nil>
	// true
}

func ExampleWhen() {
	t := exampleT{}
	c := automock.New(t,
		automock.When(Store.Load).Do(func(key string) (string, error) { return strings.ToUpper(key), nil }),
		automock.When(Store.Load, "flaky").Fail(errBoom).Return("at last", nil),
	)

	store := automock.Get[Store](c)
	for _, key := range []string{"a", "flaky", "flaky", "flaky"} {
		value, err := store.Load(key)
		fmt.Printf("%q %v\n", value, err)
	}
	// Output:
	// "A" <nil>
	// "" boom
	// "at last" <nil>
	// "at last" <nil>
}

func ExampleExpect() {
	t := exampleT{}
	svc, c := automock.Build[*Service](t, NewService)
	automock.Expect(c, Repo.Count, 10).Return(3).Times(1)

	fmt.Println(svc.Repo.Count(10))
	// Output: 3
}

func ExampleStrict() {
	t := exampleT{}
	svc, _ := automock.Build[*Service](t, NewService, automock.Strict[Mailer]())

	_ = svc.Mailer.Send(t.Context(), "ann")
	// Output:
	// example_test.go: unexpected call to Mailer.Send(ctx, "ann"): the mock is strict.
	// If the call is right, allow it with automock.When(Mailer.Send) or an expectation.
}

func ExampleAt() {
	t := exampleT{}
	// func NewMirror(primary, replica Store) *Mirror
	mirror, c := automock.Build[*Mirror](t, NewMirror,
		automock.At("replica", automock.When(Store.Load).Return("stale", nil)),
	)

	fmt.Println(mirror.replica.Load("k"))
	fmt.Println(assertions.NotCalled(t, c.At("primary"), Store.Load))
	// Output:
	// stale <nil>
	// true
}

func ExampleSpy() {
	t := exampleT{}
	c := automock.New(t,
		automock.Provide(newMemStore), // a *memStore is the one Store there is
		automock.Spy[Store](),
		automock.When(Store.Put, "full", "v").Fail(errBoom),
	)

	store := automock.Get[Store](c)
	fmt.Println(store.Put("k", "v"), store.Put("full", "v"))
	fmt.Println(store.Load("k"))
	fmt.Println(len(c.Calls(Store.Put)))
	// Output:
	// <nil> boom
	// v <nil>
	// 2
}

func ExampleProvide_decorator() {
	t := exampleT{}
	type prefixed struct{ Store }
	c := automock.New(t,
		automock.Provide(func(inner Store) Store { return prefixed{inner} }),
		automock.When(Store.Load).Return("from the mock behind it", nil),
	)

	store := automock.Get[Store](c)
	fmt.Printf("%T: %s\n", store, load(store, "k"))
	// Output: automock_test.prefixed: from the mock behind it
}

func ExampleMembers() {
	t := exampleT{}
	c := automock.New(t,
		automock.Members[Mailer]("email", "sms"),
		automock.At("sms", automock.When(Mailer.Send).Fail(errBoom)),
	)

	channels := automock.Get[map[string]Mailer](c)
	fmt.Println(channels["email"].Send(t.Context(), "ann"), channels["sms"].Send(t.Context(), "ann"))
	// Output: <nil> boom
}

func ExampleFunc() {
	t := exampleT{}
	type Clock func() time.Time
	noon := time.Date(2030, time.May, 1, 12, 0, 0, 0, time.UTC)
	c := automock.New(t, automock.When(automock.Func[Clock]()).Return(noon))

	now := automock.Get[Clock](c)
	fmt.Println(now().Format(time.Kitchen))
	// Output: 12:00PM
}

func ExampleFunc_factory() {
	t := exampleT{}
	type OpenStore func(tenant string) (Store, error)
	c := automock.New(t,
		automock.Provide(func(tenant string) Store { return &memStore{name: tenant} }),
	)

	open := automock.Get[OpenStore](c)
	store, _ := open("acme")
	fmt.Println(load(store, "k"))
	// Output: acme
}

func ExampleFill() {
	t := exampleT{}
	c := automock.New(t, automock.When(Repo.Count).Return(3))
	handler := struct {
		repo  Repo
		limit int64
	}{limit: 10}
	automock.Fill(c, &handler)

	fmt.Println(handler.repo.Count(handler.limit), handler.limit)
	// Output: 3 10
}

func ExampleDefaults() {
	t := exampleT{}
	shared := automock.Defaults(
		automock.When(Repo.Count).Return(1),
		automock.When(Store.Load).Return("a default may go unused", nil),
	)
	svc, _ := automock.Build[*Service](t, NewService, automock.When(Repo.Count, 10).Return(2), shared)

	fmt.Println(svc.Repo.Count(10), svc.Repo.Count(20))
	// Output: 2 1
}

// An Archive is a concrete collaborator of a Desk.
type Archive struct{ store Store }

func (a *Archive) Find(key string) string {
	found, _ := a.store.Load(key)
	return found
}

type Desk struct{ archive *Archive }

func NewDesk(archive *Archive) *Desk { return &Desk{archive} }

func (d *Desk) Ask(key string) string { return d.archive.Find(key) }

func ExampleBuild_standIn() {
	t := exampleT{}
	// NewDesk takes an *Archive, and an Archive holds a Store.
	desk, _ := automock.Build[*Desk](t, NewDesk, automock.When(Store.Load, "7").Return("found", nil))

	fmt.Println(desk.Ask("7"))
	// Output: found
}

func ExampleStruct() {
	t := exampleT{}
	desk, c := automock.Build[*Desk](t, automock.Struct[Desk])

	desk.Ask("7")

	fmt.Println(assertions.Called(t, c, Store.Load, "7"))
	// Output: true
}
