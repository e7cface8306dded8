package injectors_test

import (
	"fmt"
	"slices"

	"go.uber.org/dig"
	"go.uber.org/fx"
)

type store interface{ Name() string }

type route interface{ Path() string }

type label string

func (l label) Name() string { return string(l) }
func (l label) Path() string { return string(l) }

type pool struct{ size int }

// A result says what its constructor was given, in a form that can be compared.
type result struct{ got []string }

func describe(values ...any) *result {
	r := new(result)
	for _, v := range values {
		r.got = append(r.got, fmt.Sprint(v))
	}
	return r
}

// paths are sorted because dig shuffles a group.
func paths(routes []route) (list []string) {
	for _, r := range routes {
		list = append(list, r.Path())
	}
	slices.Sort(list)
	return list
}

type storesOut struct {
	dig.Out
	Primary store `name:"rw"`
	Replica store `name:"ro"`
}

func newStores() storesOut { return storesOut{Primary: label("primary"), Replica: label("replica")} }

func newPlainStore() store { return label("plain") }

type storesIn struct {
	fx.In
	Reader store `name:"ro"`
	Writer store `name:"rw"`
}

func takeStores(in storesIn) *result { return describe(in.Reader.Name(), in.Writer.Name()) }

type routeOut struct {
	fx.Out
	Route route `group:"routes"`
}

func newHome() routeOut { return routeOut{Route: label("/")} }

func newHealth() (routeOut, error) { return routeOut{Route: label("/health")}, nil }

type adminOut struct {
	dig.Out
	Routes []route `group:"routes,flatten"`
	Pool   *pool
}

func newAdmin() adminOut {
	return adminOut{Routes: []route{label("/users"), label("/roles")}, Pool: &pool{4}}
}

type routesIn struct {
	dig.In
	Routes []route `group:"routes"`
}

func takeRoutes(in routesIn) *result { return describe(paths(in.Routes)) }

type softIn struct {
	fx.In
	Routes []route `group:"routes,soft"`
}

type optionalIn struct {
	dig.In
	Pool  *pool `optional:"true"`
	Named *pool `name:"big" optional:"true"`
	Port  int   `name:"port" optional:"true"`
}

func takeOptional(in optionalIn) *result { return describe(in.Pool, in.Named, in.Port) }

type settingsOut struct {
	dig.Out
	Port    int   `name:"port"`
	Retries int   `name:"retries"`
	Big     *pool `name:"big"`
}

func newSettings() settingsOut { return settingsOut{Port: 80, Retries: 3, Big: &pool{64}} }

// A graph is one that dig can build with no mock. Its first constructor makes the result.
type graph struct {
	name         string
	constructors []any
	want         []string
}

var agreements = []graph{
	{"names", []any{takeStores, newStores}, []string{"replica", "primary"}},
	{"names beside a plain value", []any{
		func(in storesIn, plain store) *result {
			return describe(in.Reader.Name(), in.Writer.Name(), plain.Name())
		},
		newStores, newPlainStore,
	}, []string{"replica", "primary", "plain"}},
	{"a named value made from another", []any{
		takeStores,
		func() (out struct {
			dig.Out
			Store store `name:"rw"`
		}) {
			out.Store = label("primary")
			return out
		},
		func(in struct {
			dig.In
			Store store `name:"rw"`
		}) (out struct {
			dig.Out
			Store store `name:"ro"`
		}) {
			out.Store = label("copy of " + in.Store.Name())
			return out
		},
	}, []string{"copy of primary", "primary"}},
	{"a plain value made from named ones", []any{
		func(s store) *result { return describe(s.Name()) },
		func(in storesIn) store { return label(in.Reader.Name() + "+" + in.Writer.Name()) },
		newStores,
	}, []string{"replica+primary"}},
	{"optional and absent", []any{takeOptional}, []string{"<nil>", "<nil>", "0"}},
	{"optional and present", []any{takeOptional, newAdmin, newSettings}, []string{"&{4}", "&{64}", "80"}},
	{"optional, with only the named one", []any{takeOptional, newSettings}, []string{"<nil>", "&{64}", "80"}},
	{"a group", []any{takeRoutes, newHome, newHealth}, []string{"[/ /health]"}},
	{"an empty group", []any{takeRoutes}, []string{"[]"}},
	{"a flattened group", []any{takeRoutes, newHome, newAdmin}, []string{"[/ /roles /users]"}},
	{"one constructor twice in a group", []any{takeRoutes, newHome, newHome}, []string{"[/ /]"}},
	{"two groups of one type", []any{
		func(in struct {
			dig.In
			Public  []route `group:"routes"`
			Private []route `group:"private"`
			None    []route `group:"none"`
		}) *result {
			return describe(paths(in.Public), paths(in.Private), paths(in.None))
		},
		func() (out struct {
			dig.Out
			A, B route `group:"private"`
		}) {
			out.A, out.B = label("/a"), label("/b")
			return out
		},
		newHome,
	}, []string{"[/]", "[/a /b]", "[]"}},
	{"a group of slices", []any{
		func(in struct {
			dig.In
			Lists [][]int `group:"lists"`
		}) *result {
			return describe(in.Lists)
		},
		func() (out struct {
			dig.Out
			List []int `group:"lists"`
		}) {
			out.List = []int{1, 2}
			return out
		},
	}, []string{"[[1 2]]"}},
	{"a soft group whose constructor runs anyway", []any{
		func(_ *pool, in softIn) *result { return describe(paths(in.Routes)) },
		newAdmin,
	}, []string{"[/roles /users]"}},
	{"nested and embedded structs", []any{
		func(in struct {
			dig.In
			Stores storesIn
			RoutesIn
		}) *result {
			return describe(in.Stores.Reader.Name(), paths(in.Routes))
		},
		func() (out struct {
			dig.Out
			Stores storesOut
			RouteOut
		}) {
			out.Stores, out.RouteOut = newStores(), newHome()
			return out
		},
	}, []string{"replica", "[/]"}},
	{"unexported fields ignored", []any{
		func(in struct {
			fx.In `ignore-unexported:"true"`
			Store store
			other store
		}) *result {
			return describe(in.Store.Name(), in.other)
		},
		newPlainStore,
	}, []string{"plain", "<nil>"}},
	{"variadic options left out", []any{
		func(s store, routes ...route) *result { return describe(s.Name(), len(routes)) },
		newPlainStore,
	}, []string{"plain", "0"}},
}

// differences are where mockrig uses a registration that dig would pass over.
var differences = []struct {
	graph
	ours []string
}{
	{graph{"optional, with only the plain one", []any{takeOptional, newAdmin}, []string{"&{4}", "<nil>", "0"}}, []string{"&{4}", "&{4}", "0"}},
	{graph{"a group beside a plain slice", []any{
		func(in routesIn, plain []route) *result { return describe(paths(in.Routes), paths(plain)) },
		func() []route { return []route{label("/plain")} },
	}, []string{"[]", "[/plain]"}}, []string{"[/plain]", "[/plain]"}},
	{graph{"a soft group with a constructor that nothing needs", []any{
		func(_ *pool, in softIn) *result { return describe(paths(in.Routes)) },
		newAdmin, newHome,
	}, []string{"[/roles /users]"}}, []string{"[/ /roles /users]"}},
}

// dig embeds only what is exported.
type (
	RoutesIn = routesIn
	RouteOut = routeOut
)
