package emit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/gen/model"
	"github.com/mockrig/mockrig/internal/gen/naming"
)

// vettedNames are the methods whose signature go vet's stdmethods check dictates whatever their
// first parameter, so that it would fail a recorder's method of the same name.
var vettedNames = []string{
	"GobDecode", "GobEncode", "MarshalJSON", "MarshalXML", "ReadByte", "ReadRune",
	"UnmarshalJSON", "UnmarshalXML", "UnreadByte", "UnreadRune", "WriteByte",
}

// vetted returns the methods that the recorder offers as func fields, which are called the same way.
func (m *mock) vetted() []model.Method {
	return slices.DeleteFunc(slices.Clone(m.Methods), func(method model.Method) bool {
		return !slices.Contains(vettedNames, method.Name)
	})
}

// recorderMethod returns the name of the method that records an expected call.
func (m *mock) recorderMethod(method model.Method) string {
	name := method.Name
	if slices.Contains(vettedNames, name) {
		for name = "expect" + name; m.recorderMembers[name]; {
			name += "_"
		}
	}
	return name
}

func (m *mock) types(vars []model.Var) []string {
	list := make([]string, len(vars))
	for i, v := range vars {
		list[i] = m.format(v.Type)
	}
	return list
}

func (m *mock) paramTypes(method model.Method) []string {
	list := m.types(method.Params)
	if method.Variadic {
		list[len(list)-1] = "..." + list[len(list)-1]
	}
	return list
}

func (m *mock) results(method model.Method) string {
	if len(method.Results) == 0 {
		return ""
	}
	return " (" + strings.Join(m.types(method.Results), ", ") + ")"
}

func locals(scope naming.Scope, vars []model.Var, prefix string) []string {
	names := make([]string, len(vars))
	for i, v := range vars {
		names[i] = v.Name
	}
	return scope.Locals(names, prefix)
}

// paramList joins names and types, and gives a run of one type only once.
func paramList(names, types []string) string {
	list := make([]string, len(names))
	for i, name := range names {
		list[i] = name
		if i+1 == len(names) || types[i] != types[i+1] {
			list[i] += " " + types[i]
		}
	}
	return strings.Join(list, ", ")
}

// trailing returns arguments that follow others.
func trailing(args []string) string { return strings.Join(append([]string{""}, args...), ", ") }

func (m *mock) printMethod(method model.Method) {
	results := m.types(method.Results)
	scope := m.outer()
	scope.Reserve(strings.Join(results, " "))
	params := locals(scope, method.Params, "arg")
	self := scope.Declare("m")

	m.line("// %s is answered by the mock's container or controller.", method.Name)
	m.line("func (%s *%s%s) %s(%s)%s {", self, m.name, m.use, method.Name, paramList(params, m.paramTypes(method)), m.results(method))
	m.line("%s.%s.T().Helper()", self, m.link)
	if last := len(params) - 1; method.Variadic {
		all, each := scope.Declare("varargs"), scope.Declare("a")
		m.line("%s := []%s{%s}", all, m.anyType, strings.Join(params[:last], ", "))
		m.line("for _, %s := range %s {\n%s = %s\n}", each, params[last], all, m.appendOne(all, each))
		params = []string{all + "..."}
	}
	call := fmt.Sprintf("%[1]s.%[2]s.To().Call(%[1]s, %[3]q%[4]s)", self, m.link, method.Name, trailing(params))
	if len(results) == 0 {
		m.line("%s\n}\n", call)
		return
	}
	all := scope.Declare("ret")
	m.line("%s := %s", all, call)
	names := make([]string, len(results))
	for i, result := range results {
		names[i] = scope.Declare(fmt.Sprintf("ret%d", i))
		m.line("%s, _ := %s[%d].(%s)", names[i], all, i, result)
	}
	m.line("return %s\n}\n", strings.Join(names, ", "))
}

// appendOne and appendAll do without append in a package that has its own.
func (m *mock) appendOne(list, item string) string {
	if m.Taken["append"] {
		return m.appendAll(list, "[]"+m.anyType+"{"+item+"}")
	}
	return "append(" + list + ", " + item + ")"
}

func (m *mock) appendAll(list, items string) string {
	if m.Taken["append"] {
		return m.qualified(slicesPackage, "Concat") + "(" + list + ", " + items + ")"
	}
	return "append(" + list + ", " + items + "...)"
}

// recorderParams returns the parameter list of a recorder's method, and the names in it.
func (m *mock) recorderParams(method model.Method, scope naming.Scope) (string, []string) {
	names := locals(scope, method.Params, "arg")
	types := slices.Repeat([]string{m.anyType}, len(names))
	if method.Variadic {
		types[len(types)-1] = "..." + m.anyType
	}
	return paramList(names, types), names
}

func (m *mock) recorderResult(method model.Method) string {
	if m.Untyped {
		return "*" + m.qualified(gomockPackage, "Call")
	}
	return "*" + m.calls[method.Name] + m.use
}

func (m *mock) printRecorderMethod(method model.Method) {
	scope := m.outer()
	scope[m.calls[method.Name]] = true
	list, params := m.recorderParams(method, scope)
	self, name := scope.Declare("mr"), m.recorderMethod(method)
	target := self + "." + m.back

	m.line("// %s expects a call of %s with matching arguments.", name, method.Name)
	m.line("func (%s *%s%s) %s(%s) %s {", self, m.recorder, m.use, name, list, m.recorderResult(method))
	m.line("%s.%s.T().Helper()", target, m.link)
	if last := len(params) - 1; method.Variadic {
		all := params[last]
		if last > 0 {
			all = scope.Declare("varargs")
			m.line("%s := %s", all, m.appendAll("[]"+m.anyType+"{"+strings.Join(params[:last], ", ")+"}", params[last]))
		}
		params = []string{all + "..."}
	}
	record := fmt.Sprintf("%[1]s.%[2]s.Expect(%[3]q).RecordCallWithMethodType(%[1]s, %[3]q, %[4]s(%[1]s.%[3]s)%[5]s)",
		target, m.link, method.Name, m.qualified(reflectPackage, "TypeOf"), trailing(params))
	if m.Untyped {
		m.line("return %s\n}\n", record)
		return
	}
	call := scope.Declare("call")
	m.line("%s := %s", call, record)
	m.line("return &%s%s{Call: %s}\n}\n", m.calls[method.Name], m.use, call)
}

func (m *mock) printCall(method model.Method) {
	name := m.calls[method.Name]
	m.line("// %s is an expected call of %s.", name, method.Name)
	m.line("type %s%s struct {\n*%s\n}\n", name, m.declare, m.qualified(gomockPackage, "Call"))

	wrap := func(wrapped, doc string, vars []model.Var, types []string) {
		scope := m.outer()
		params := locals(scope, vars, "ret")
		self := scope.Declare("c")
		m.line("// %s %s.", wrapped, doc)
		m.line("func (%[1]s *%[2]s) %[3]s(%[4]s) *%[2]s {", self, name+m.use, wrapped, paramList(params, types))
		m.line("%[1]s.Call = %[1]s.Call.%[2]s(%[3]s)\nreturn %[1]s\n}\n", self, wrapped, strings.Join(params, ", "))
	}
	f := []model.Var{{Name: "f"}}
	signature := []string{"func(" + strings.Join(m.paramTypes(method), ", ") + ")" + m.results(method)}
	wrap("Return", "sets the call's results", method.Results, m.types(method.Results))
	wrap("Do", "runs a function on the call, and ignores its results", f, signature)
	wrap("DoAndReturn", "runs a function on the call, and returns its results", f, signature)
}
