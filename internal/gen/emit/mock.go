package emit

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/gen/model"
	"github.com/mockrig/mockrig/internal/gen/naming"
	"github.com/mockrig/mockrig/internal/gen/spell"
)

// A mock is a model with all its names chosen.
type mock struct {
	*printer
	*model.Mock

	name, constructor, recorder string
	registrar                   string            // a stand-in's function that infers its type arguments
	calls                       map[string]string // the call type of each method
	typeParams                  map[*types.TypeName]string
	// declare and use are "[T any]" and "[T]", or empty.
	declare, use string

	// The members of the mock, and of its recorder.
	members, recorderMembers            naming.Scope
	link, recorderField, back, expecter string
}

func (p *printer) newMock(m *model.Mock) *mock {
	n := &mock{printer: p, Mock: m, name: p.names[m], calls: map[string]string{}}
	n.constructor = "New" + n.name
	switch {
	case m.Target != nil:
		return n
	case m.StandIn:
		title := model.Title(m.Interface)
		n.name = p.scope.Declare("standInFor" + title)
		n.constructor = p.scope.Declare("newStandInFor" + title)
		n.registrar = p.scope.Declare("registerStandInFor" + title)
	default:
		n.recorder = p.scope.Declare(n.name + "MockRecorder")
	}
	n.members, n.recorderMembers = naming.Scope{}, naming.Scope{}
	for _, method := range m.Methods {
		n.members[method.Name], n.recorderMembers[method.Name] = true, true
		if !p.Untyped && !m.StandIn {
			n.calls[method.Name] = p.scope.Declare(n.name + method.Name + "Call")
		}
	}
	n.link, n.recorderField = n.members.Declare("link"), n.members.Declare("recorder")
	n.expecter, n.back = n.members.Declare("EXPECT"), n.recorderMembers.Declare("mock")
	n.nameTypeParams()
	return n
}

// outer returns the names that the mock's functions look up, and so must not hide.
func (m *mock) outer() naming.Scope {
	scope := naming.Scope{"any": true, "append": true, m.name: true, m.recorder: true, m.constructor: true}
	for _, pkg := range []*types.Package{gomockPackage, mockrtPackage, reflectPackage, slicesPackage} {
		scope[m.imports[pkg.Path()]] = true
	}
	for _, name := range m.typeParams {
		scope[name] = true
	}
	return scope
}

func (m *mock) nameTypeParams() {
	if len(m.TypeParams) == 0 {
		return
	}
	scope := m.outer()
	for name := range m.Names() {
		scope.Reserve(m.typeName(name))
	}
	for _, call := range m.calls {
		scope[call] = true
	}
	var wanted, declarations []string
	for _, param := range m.TypeParams {
		wanted = append(wanted, param.Name.Name())
	}
	names := scope.Locals(wanted, "T")
	m.typeParams = map[*types.TypeName]string{}
	for i, param := range m.TypeParams {
		m.typeParams[param.Name] = names[i]
	}
	for i, param := range m.TypeParams {
		declarations = append(declarations, names[i]+" "+m.format(param.Constraint))
	}
	// Without the comma, [P *T] is an array length. gofmt drops it where it is not needed.
	m.declare, m.use = "["+strings.Join(declarations, ", ")+",]", "["+strings.Join(names, ", ")+"]"
}

func (m *mock) typeName(name *types.TypeName) string {
	if param, ok := m.typeParams[name]; ok {
		return param
	}
	return m.qualified(name.Pkg(), name.Name())
}

func (m *mock) format(e spell.Expr) string { return e.Format(m.typeName) }

func (m *mock) arguments(args []spell.Expr) string {
	if len(args) == 0 {
		return ""
	}
	var list []string
	for _, arg := range args {
		list = append(list, m.format(arg))
	}
	return "[" + strings.Join(list, ", ") + "]"
}

func (m *mock) register(iface spell.Expr, args string) string {
	return fmt.Sprintf("%s[%s](%s, %s%s)",
		m.qualified(mockrtPackage, "Register"), m.format(iface), m.qualified(mockrtPackage, "V1"), m.constructor, args)
}

// registrations returns the mock's statements in the file's init function.
func (m *mock) registrations() []string {
	var lines []string
	if m.StandIn {
		for _, method := range m.Methods {
			if method.Inferred {
				lines = append(lines, m.format(m.Type)+"."+method.Name)
			}
		}
		return []string{m.registrar + "(" + strings.Join(lines, ", ") + ")"}
	}
	for _, instance := range m.Instances {
		lines = append(lines, m.register(instance.Type, m.arguments(instance.Args)))
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

// subject says what is mocked, for a comment.
func (m *mock) subject() string {
	switch {
	case m.Package == nil:
		return "an interface literal"
	case m.Local(m.Package):
		return m.Interface
	}
	return m.Package.Path() + "." + m.Interface
}

func (m *mock) print() {
	if m.Target != nil {
		m.printAlias()
		return
	}
	m.printType()
	m.printConstructor()
	if m.StandIn {
		m.printRegistrar()
	} else {
		m.line("// %s returns the recorder, on which a test sets the calls that it expects.", m.expecter)
		receiver := m.outer().Declare("m")
		m.line("func (%s *%s%s) %s() *%s%s {", receiver, m.name, m.use, m.expecter, m.recorder, m.use)
		m.line("return %s.%s\n}\n", receiver, m.recorderField)
	}
	for _, method := range m.Methods {
		m.printMethod(method)
		if m.StandIn {
			continue
		}
		m.printRecorderMethod(method)
		if !m.Untyped {
			m.printCall(method)
		}
	}
}

func (m *mock) printAlias() {
	target := m.names[m.Target] + m.arguments(m.TargetArgs)
	m.line("// %s is a mock of %s, which is an alias.", m.name, m.subject())
	m.line("type %s = %s\n", m.name, target)
	// A container would take a func that calls the constructor for the user's own, and make a second mock.
	m.line("// %s returns a mock that reports to the given controller.", m.constructor)
	m.line("var %s = New%s\n", m.constructor, target)
}

func (m *mock) printType() {
	embedded := m.embedded()

	if m.StandIn {
		m.line("// %s lets a container mock %s, whose signatures this file cannot spell.", m.name, m.subject())
	} else {
		m.line("// %s is a mock of %s.", m.name, m.subject())
	}
	if m.Unregistered {
		m.line("// This file cannot name the interface, so a container uses the mock only once it is given %s.", m.constructor)
	}
	m.line("type %s%s struct {", m.name, m.declare)
	m.line("%s %s", m.link, m.qualified(mockrtPackage, "Link"))
	if !m.StandIn {
		m.line("%s *%s%s", m.recorderField, m.recorder, m.use)
	}
	// mockrig knows a mock by either field that mockgen's have, and a method may have the name of one.
	// With both names gone it goes by the link alone.
	if !m.members["isgomock"] {
		m.line("isgomock struct{}")
	}
	if m.hasCtrl() {
		m.line("ctrl *%s", m.qualified(gomockPackage, "Controller"))
	}
	if embedded != "" {
		m.line("\n// Embedding is the only way to have another package's unexported methods.\n%s", embedded)
	}
	m.line("}\n")
	if m.StandIn {
		return
	}

	m.line("// %s records the calls that a %s expects.", m.recorder, m.name)
	m.line("type %s%s struct {\n%s *%s%s", m.recorder, m.declare, m.back, m.name, m.use)
	for _, method := range m.vetted() {
		params, _ := m.recorderParams(method, m.outer())
		m.line("\n// %s expects a call. It is a field because go vet objects to a method of this name and type.", method.Name)
		m.line("%s func(%s) %s", method.Name, params, m.recorderResult(method))
	}
	m.line("}\n")
}

func (m *mock) hasCtrl() bool { return !m.members["ctrl"] && (m.Ctrl || m.members["isgomock"]) }

// embedded returns the field through which a sealed interface is embedded, or "". If the interface's
// own name will not do for a field, it prints an alias.
func (m *mock) embedded() string {
	if !m.Sealed {
		return ""
	}
	if name := m.Type[0].Name; name != nil && token.IsExported(name.Name()) && !m.members[name.Name()] {
		return m.format(m.Type)
	}
	alias := m.scope.Declare(model.Title(m.name) + "Sealed")
	for m.members[alias] || m.outer()[alias] {
		alias = m.scope.Declare(alias)
	}
	m.line("// %s is the name by which %s embeds its interface.", alias, m.name)
	m.line("type %s%s = %s\n", alias, m.declare, m.format(m.Type))
	return alias + m.use
}

func (m *mock) printConstructor() {
	scope := m.outer()
	ctrl, self := scope.Declare("ctrl"), scope.Declare("mock")
	m.line("// %s returns a mock that reports to %s.", m.constructor, ctrl)
	m.line("func %s%s(%s *%s) *%s%s {", m.constructor, m.declare, ctrl, m.qualified(gomockPackage, "Controller"), m.name, m.use)
	var fields string
	if m.hasCtrl() {
		fields = "ctrl: " + ctrl
	}
	m.line("%s := &%s%s{%s}", self, m.name, m.use, fields)
	m.line("%s.%s = %s(%s, %s)", self, m.link, m.qualified(mockrtPackage, "Bind"), ctrl, self)
	if !m.StandIn {
		m.line("%s.%s = &%s%s{%s: %s}", self, m.recorderField, m.recorder, m.use, m.back, self)
		for _, method := range m.vetted() {
			m.line("%[1]s.%[2]s.%[3]s = %[1]s.%[2]s.%[4]s", self, m.recorderField, method.Name, m.recorderMethod(method))
		}
	}
	m.line("return %s\n}\n", self)
}

func (m *mock) printRegistrar() {
	var params []string
	for _, method := range m.Methods {
		if method.Inferred {
			list := append([]string{m.format(m.Type)}, m.paramTypes(method)...)
			params = append(params, "func("+strings.Join(list, ", ")+")"+m.results(method))
		}
	}
	m.line("// %s has the compiler infer the missing types from the interface's methods.", m.registrar)
	m.line("func %s%s(%s) {\n%s\n}\n", m.registrar, m.declare, strings.Join(params, ", "), m.register(m.Type, m.use))
}
