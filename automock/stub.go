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
// The method is a method expression of an interface, such as orders.Repo.Get, or a [Func]. A stub with no
// arguments fits every call. Otherwise give them all; only a leading context may be left out. Each is a
// gomock.Matcher, one of testify's matchers, or a value, which is converted to the parameter's type if nothing is
// lost and is compared as go-cmp does. Variadic arguments are listed one by one, and none listed matches any.
func When(method any, args ...any) Stub { return Stub{container.When(method, args, site.Here())} }

// Return adds an answer with these results, one for each of the method's. Every call, in every test that
// is given the stub, gets these very values: if the code changes one, make it anew with [Stub.Do].
func (s Stub) Return(results ...any) Stub {
	return Stub{container.Then(s.stub, "Return", site.Here(), func(script *double.Script) (*double.Script, error) { return script.Return(results) })}
}

// Fail adds an answer with err, and zero for the other results. If the method returns no error but an
// iter.Seq2[T, error], that yields err and ends.
func (s Stub) Fail(err error) Stub {
	return Stub{container.Then(s.stub, "Fail", site.Here(), func(script *double.Script) (*double.Script, error) { return script.Fail(err) })}
}

// Do adds an answer that calls fn. It takes the method's parameters, without the receiver, or only some of
// them: they are matched by type, so it must take all those of one type or none. It may take an any as the type
// that it holds. It has the method's results, or none, and then the call gets the default answer, or after
// [Stub.Invoke] what the invoked func returned.
func (s Stub) Do(fn any) Stub {
	return Stub{container.Then(s.stub, "Do", site.Here(), func(script *double.Script) (*double.Script, error) { return script.Do(fn) })}
}

// Invoke calls the method's func argument, such as the body of a transaction. Each of args goes to the next of the
// func's parameters that can take it. The others get what a default answer would: the call's context, and the
// container's mock of an interface.
//
// It joins the answer that follows it. With none, the method returns what the func did. After the func has returned
// an error, or a lone false, the other Invokes of that answer are skipped, as a loop would skip them. A call with
// no func to invoke fails the test.
func (s Stub) Invoke(args ...any) Stub {
	return Stub{container.Then(s.stub, "Invoke", site.Here(), func(script *double.Script) (*double.Script, error) { return script.Invoke(args) })}
}

// Set stores each value through the next pointer argument that can take it, also where the parameter is an any or
// is variadic, as in Scan and Decode. A value is converted as one given to [Stub.Return] is, and shared as that is.
//
// It joins the answer that follows it. With none, the call gets the default answer. A value that fits no
// argument fails the test.
func (s Stub) Set(values ...any) Stub {
	return Stub{container.Then(s.stub, "Set", site.Here(), func(script *double.Script) (*double.Script, error) { return script.Set(values) })}
}

// Times demands exactly n calls that fit the stub, whichever of its answers they get. One more fails the test at
// once, and one fewer when it ends. In [Defaults], n is only a ceiling.
func (s Stub) Times(n int) Stub {
	return Stub{container.Then(s.stub, "Times", site.Here(), func(script *double.Script) (*double.Script, error) { return script.Times(n) })}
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
