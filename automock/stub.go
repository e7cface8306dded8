package automock

import (
	"reflect"

	"github.com/mockrig/mockrig/internal/container"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/mock/method"
)

type stub = container.Stub

// A Stub is an [Option] that answers the calls it matches. Its answers play in order, and the last repeats.
// With none, it only allows the call. Each method returns a longer Stub and leaves its receiver as it was.
type Stub struct{ stub }

// When does nothing until it is passed to [Build], [New] or [Container.Apply]. It makes a stub for the calls
// to a method that have these arguments.
//
// The method is a method expression of an interface, such as orders.Repo.Get, or a [Func]. No arguments
// match any call. Each argument is a gomock.Matcher, one of testify's matchers, or a value, which is
// converted to the parameter's type if nothing is lost and is compared as go-cmp does. A leading context
// may be left out. Variadic arguments are listed one by one, and none listed matches any.
func When(method any, args ...any) Stub { return Stub{container.When(method, args, site.Here())} }

// Return adds an answer with these results, one for each of the method's. Every call, in every test that
// is given the stub, gets these very values: if the code changes one, make it anew with [Stub.Do].
func (s Stub) Return(results ...any) Stub {
	return Stub{container.Then(s.stub, "Return", site.Here(), func(script *double.Script) (*double.Script, error) { return script.Return(results) })}
}

// Fail adds an answer with err, and zero for the other results.
func (s Stub) Fail(err error) Stub {
	return Stub{container.Then(s.stub, "Fail", site.Here(), func(script *double.Script) (*double.Script, error) { return script.Fail(err) })}
}

// Do adds an answer that calls fn, which has the method's signature without the receiver.
func (s Stub) Do(fn any) Stub {
	return Stub{container.Then(s.stub, "Do", site.Here(), func(script *double.Script) (*double.Script, error) { return script.Do(fn) })}
}

// Panic adds an answer that panics with value.
func (s Stub) Panic(value any) Stub {
	return Stub{container.Then(s.stub, "Panic", site.Here(), func(script *double.Script) (*double.Script, error) { return script.Panic(value), nil })}
}

type funcRef = method.FuncRef

// A Method names a func type where a method expression is wanted. Make one with [Func].
type Method struct{ funcRef }

// Func names the dependencies of the func type F, for [When], [Expect], [Container.Calls] and the checks.
func Func[F any]() Method { return Method{method.RefTo(reflect.TypeFor[F]())} }
