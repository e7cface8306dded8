// Package automock builds the system under test from its constructor, with a mock in place of every
// interface and func that the test did not supply.
//
//	svc, c := automock.Build[*orders.Service](t, orders.NewService,
//		automock.When(orders.Repo.Get, "7").Return(&orders.Order{ID: "7"}, nil),
//	)
//
// The mocks record every call and answer so that the code carries on. Package assertions checks what
// was recorded. A failed test prints the likely cause and a timeline of the calls; one that passes
// prints nothing.
//
// # Terms
//
// The subject is the system under test, which [Build] returns. A slot is a constructor's parameter, a struct's field, or a member
// of a collection. A method is named by its method expression, such as orders.Repo.Get, and a func type
// by [Func]. A type is reachable if a slot or [Get] got it, or a reachable mock could return it.
//
// # What a slot gets
//
// The first of these that fits:
//
//  1. What [At] registered for it.
//  2. What [Use], [Provide], [Transient] or [Mocked] registered for exactly its type.
//  3. For an interface, the one registered concrete type that implements it.
//  4. A built-in: the test's context.Context, the test itself, *Container, *gomock.Controller,
//     *fakes.Recorder, *fakes.HTTP, *slog.Logger, slog.Handler, *log.Logger or *http.Client.
//  5. For an interface with methods, or a func, a mock. There is one for each type, except that slots of
//     one type side by side, and slots that At names, get their own.
//  6. For a slice, variadic parameter or map, its [Members], or none.
//  7. For a struct, or a pointer to one whose fields are all exported, a new one with its fields filled.
//  8. For other plain data, the zero value.
//  9. For a *sql.DB, a real one over a mock of fakes.SQL.
//  10. For another pointer, a stand-in: a new value whose fields are slots in turn. No constructor runs for it,
//     so the defaults that one would set are missing, and its real methods do run. There is one for each type,
//     and none under [StrictAll].
//
// Anything else fails the test, as does a type that has an adapter under fakes, such as *zap.Logger.
//
// # How a mock answers
//
// From the first of these that applies:
//
//  1. A gomock expectation that matches: see [Expect] and [Mock].
//  2. The latest [When] that matches.
//  3. An expectation, and then a When, that was given in [Defaults].
//  4. If the method has expectations, or the mock is [Strict], a failure.
//  5. For a [Spy], the real value.
//  6. The default answer: a nil error, the container's value or mock for an interface or func, a new
//     struct for a pointer, an empty map, io.EOF from Read and Recv, and otherwise zero.
//
// # No passing by mistake
//
// An option, expectation or check that can have no effect fails the test: one for a type that is not
// reachable, say, or a stub that never matched while its method got the default answer. Options that
// may go unused belong in [Defaults], as those given to testkit's For and With are.
//
// # Limits
//
// Mocks are made at run time on amd64 and arm64. Elsewhere, or under the purego build tag, generate them
// with go tool automock. Generated mocks are used wherever they are present, and have a typed EXPECT.
package automock
