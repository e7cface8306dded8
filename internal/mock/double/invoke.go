package double

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/dropped"
	"github.com/mockrig/mockrig/internal/value/match"
	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

// An invocation is the step that calls a func argument.
type invocation struct {
	given []any
	// candidates are the positions of the parameters that may hold the func, the likeliest first.
	candidates []int
}

// A funcResult is one result of a func that was invoked.
type funcResult struct {
	value any
	typ   reflect.Type
}

// Invoke adds a step that calls the method's func argument with these arguments.
func (s *Script) Invoke(given []any) (*Script, error) {
	m := s.Method
	step := &invocation{given: slices.Clone(given)}
	var refusal error
	funcs := slices.Concat(dropped.Work(m), m.Funcs)
	for i := range m.In {
		if dropped.FuncType(m, i) != nil {
			funcs = append(funcs, i) // a list of funcs is the last choice, unless it is work
		}
	}
	for _, i := range funcs {
		if _, err := place(step.given, dropped.FuncType(m, i)); err != nil {
			refusal = firstError(refusal, err)
		} else if !slices.Contains(step.candidates, i) {
			step.candidates = append(step.candidates, i)
		}
	}
	if len(funcs) == 0 {
		// A func may also come in an interface, as an http.HandlerFunc does.
		for i := range m.In {
			if t := m.Param(i); t.Kind() == reflect.Interface && t != contextType {
				step.candidates = append(step.candidates, i)
			}
		}
	}
	if len(step.candidates) == 0 {
		return nil, firstError(refusal, fmt.Errorf("%s takes no func, being a %s; use Return or Do", m, method.Signature(m.Type)))
	}
	return s.withStep(step), nil
}

func firstError(a, b error) error {
	if a != nil {
		return a
	}
	return b
}

// Supplies returns the types that the script's Invokes ask the container for.
func (s *Script) Supplies() (types []reflect.Type) {
	for _, a := range s.answers {
		for _, step := range a.steps {
			v, ok := step.(*invocation)
			if !ok {
				continue
			}
			fn := dropped.FuncType(s.Method, v.candidates[0])
			if fn == nil {
				continue
			}
			in, _ := place(v.given, fn)
			for i, t := range fixedParams(fn) {
				if !in[i].IsValid() {
					types = append(append(types, t), dependenciesIn(t)...)
				}
			}
		}
	}
	return slices.DeleteFunc(types, func(t reflect.Type) bool { return !passedByContainer(t) })
}

// passedByContainer reports whether the container is asked for a parameter of this type.
func passedByContainer(t reflect.Type) bool {
	source := sourceOfType(t)
	return source == dependency || source == newStruct || t.Kind() == reflect.Struct
}

// dependenciesIn returns the types of the fields of a struct, or of one that t points to, if it only bundles
// dependencies, as the repositories of a unit of work are. A struct with anything else in it is data, and gives nil.
func dependenciesIn(t reflect.Type) (fields []reflect.Type) {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	for i := 0; t.Kind() == reflect.Struct && i < t.NumField(); i++ {
		f := t.Field(i)
		if source := sourceOfType(f.Type); !f.IsExported() || source != dependency && source != newStruct && source != callContext {
			return nil
		}
		fields = append(fields, f.Type)
	}
	if !slices.ContainsFunc(fields, method.Mockable) {
		return nil
	}
	return fields
}

func fixedParams(fn reflect.Type) []reflect.Type {
	params := method.Params(fn)
	if fn.IsVariadic() {
		return params[:len(params)-1]
	}
	return params
}

// place returns the arguments for fn. Each given value goes to the next parameter that can take it, and the
// places of those that are left out are not valid.
func place(given []any, fn reflect.Type) ([]reflect.Value, error) {
	params := fixedParams(fn)
	in := make([]reflect.Value, len(params))
	next := 0
	for n, value := range given {
		var v reflect.Value
		for ; !v.IsValid() && next < len(params); next++ {
			// A nil is not for the context, unless there is a value for every parameter.
			if value != nil || params[next] != contextType || len(given) == len(params) {
				v, _ = match.Convert(value, params[next])
				in[next] = v
			}
		}
		if !v.IsValid() && fn.IsVariadic() {
			v, _ = match.Convert(value, fn.In(len(params)).Elem())
			in = append(in, v) //nolint:makezero // it follows the fixed parameters
		}
		if !v.IsValid() {
			remedy := "give the values in the func's order"
			if value != nil && slices.Contains(params, reflect.PointerTo(reflect.TypeOf(value))) {
				remedy = "give a pointer to it"
			}
			return nil, fmt.Errorf("value %d, %s, fits no parameter that is left of the %s; %s", n+1, withType(value), method.Signature(fn), remedy)
		}
	}
	return in, nil
}

func withType(value any) string {
	if value == nil {
		return "nil"
	}
	return show.Value(value) + " (" + show.Type(reflect.TypeOf(value)) + ")"
}

func (v *invocation) take(c *pending, done *progress) error {
	var refusal error
	for _, i := range v.candidates {
		args := c.args[i:]
		if !c.method.Type.IsVariadic() || i < len(c.method.In)-1 {
			args = elements(args[0])
		}
		found := false
		for _, arg := range args {
			fn := reflect.ValueOf(arg)
			if fn.Kind() != reflect.Func || fn.IsNil() {
				continue
			}
			in, err := place(v.given, fn.Type())
			if err != nil {
				refusal = firstError(refusal, fmt.Errorf("Invoke's %w", err)) //nolint:staticcheck // it starts with a name
				continue
			}
			if found = true; done.stopped {
				continue
			}
			if c.fill(in, fn.Type(), done); done.failed == nil {
				done.call(fn, in)
			}
		}
		if found {
			return nil
		}
	}
	return firstError(refusal, fmt.Errorf("Invoke has no func to call among the arguments (%s); "+ //nolint:staticcheck // it starts with a name
		"if the code may pass none, give the stub arguments such as gomock.Not(gomock.Nil())", show.Values(c.record.Args)))
}

// elements returns what is in a list of funcs, or else arg alone.
func elements(arg any) (all []any) {
	list := reflect.ValueOf(arg)
	if list.Kind() != reflect.Slice || list.Type().Elem().Kind() != reflect.Func {
		return []any{arg}
	}
	for i := range list.Len() {
		all = append(all, list.Index(i).Interface())
	}
	return all
}

// fill gives each parameter that was left out what a default answer would have for a result of its type.
func (c *pending) fill(in []reflect.Value, fn reflect.Type, done *progress) {
	for i, t := range fixedParams(fn) {
		if !in[i].IsValid() {
			in[i] = c.argument(t, done)
		} else if front := c.group.front(in[i].Interface(), t); front != nil {
			in[i] = reflect.ValueOf(front)
		}
	}
}

// argument returns the value for a parameter that was left out.
func (c *pending) argument(t reflect.Type, done *progress) reflect.Value {
	if v := c.fromContainer(t, done); v.IsValid() {
		return v
	}
	v := reflect.New(t).Elem()
	v.Set(method.Typed(c.defaultOfSource(resultDefault{source: sourceOfType(t)}, t), t))
	for i, field := range dependenciesIn(t) {
		if field == contextType {
			reflect.Indirect(v).Field(i).Set(c.argument(field, done))
		} else if dependency := c.fromContainer(field, done); dependency.IsValid() {
			reflect.Indirect(v).Field(i).Set(dependency)
		}
	}
	return v
}

// fromContainer returns the container's value or mock of t. It is not valid if there is none.
func (c *pending) fromContainer(t reflect.Type, done *progress) reflect.Value {
	if !passedByContainer(t) {
		return reflect.Value{}
	}
	// The container supplies the results of methods, so the type goes to it as that of one.
	asResult := &method.Method{Owner: c.Type(), Name: cmp.Or(c.method.Name, "Invoke"), Out: []reflect.Type{t}, Error: c.method.Error}
	v, err := c.group.Container.Result(c.Double, asResult, 0, c.args)
	if err != nil {
		done.failed, done.stopped = err, true
	}
	return reflect.ValueOf(v)
}

func (p *progress) call(fn reflect.Value, in []reflect.Value) {
	p.results = nil
	for i, v := range fn.Call(in) {
		result := funcResult{v.Interface(), fn.Type().Out(i)}
		if result.typ.Implements(errorType) && shape.IsNil(v) {
			result.value = nil // a nil *MyError must not become an error that is not nil
		}
		p.results = append(p.results, result)
		p.stopped = p.stopped || result.isError() || fn.Type().NumOut() == 1 && v.Kind() == reflect.Bool && !v.Bool()
	}
}

func (o funcResult) isError() bool { return o.value != nil && o.typ.Implements(errorType) }

// passOn answers with what an invoked func returned. Each of the method's results is the func's first one that
// is of its type and still free. The others are as in the default answer, or as in Fail if the func failed.
func (c *pending) passOn(s *Stub, given []funcResult) reply {
	if len(given) == 0 {
		return c.defaultReply()
	}
	m := c.method
	results := make([]any, len(m.Out))
	var missing []int
	failed := slices.ContainsFunc(given, funcResult.isError)
	for i, t := range m.Out {
		j := slices.IndexFunc(given, func(o funcResult) bool { return o.typ == t })
		if j < 0 {
			j = slices.IndexFunc(given, func(o funcResult) bool {
				return o.value != nil && reflect.TypeOf(o.value).AssignableTo(t) && o.isError() == t.Implements(errorType) && !slices.Contains(m.Out, o.typ)
			})
		}
		if j < 0 {
			missing = append(missing, i)
			continue
		}
		results[i] = given[j].value
		given = slices.Delete(given, j, j+1)
	}
	takesAnError := func(i int) bool { return m.Out[i].Implements(errorType) }
	if lost := slices.IndexFunc(given, funcResult.isError); lost >= 0 && slices.ContainsFunc(missing, takesAnError) {
		c.cannotAnswer(s, fmt.Errorf("the func's error, %s, fits no result of the %s; add Return or Do after Invoke",
			withType(given[lost].value), method.Signature(m.Type)))
	}
	rest := zeros(m.Method)
	if len(missing) > 0 && !failed {
		rest = c.defaultReply().results
	}
	for _, i := range missing {
		results[i] = rest[i]
	}
	results, _ = convertResults(m.Method, results) // each is assignable
	return reply{results: results}
}
