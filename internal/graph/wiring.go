package graph

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mockrig/mockrig/internal/mock/method"
)

// Wiring returns the graph as a tree, with what each slot got and why.
func (g *Graph) Wiring() string { return strings.Join(g.wiringLines(), "\n") }

func (g *Graph) wiringLines() []string {
	g.mu.Lock()
	defer g.mu.Unlock()
	w := wiring{shown: map[*node]bool{}}
	roots := slices.Clone(g.roots)
	slices.SortStableFunc(roots, func(a, b *slot) int { return a.rootOrder() - b.rootOrder() })
	for _, s := range roots {
		// What the test asked for is shown only if it has not been, as a slot.
		if s.role != askedRole || s.parts != nil || s.node != nil && !w.shown[s.node] || !s.quiet && !w.repeats(s) {
			w.add(s, 0)
		}
	}
	const maxColumn = 56
	column := 0
	for _, r := range w.rows {
		if n := utf8.RuneCountInString(r.label); n <= maxColumn {
			column = max(column, n)
		}
	}
	lines := make([]string, len(w.rows))
	for i, r := range w.rows {
		lines[i] = fmt.Sprintf("%-*s  %s", column, r.label, r.got)
	}
	return lines
}

func (s *slot) rootOrder() int {
	switch s.role {
	case subjectRole:
		return 0
	case resultRole:
		return 2
	default:
		return 1
	}
}

type wiring struct {
	rows  []row
	shown map[*node]bool
}

type row struct {
	slot       *slot
	label, got string
}

func (w *wiring) repeats(s *slot) bool {
	return slices.ContainsFunc(w.rows, func(r row) bool {
		return r.slot.typ == s.typ && r.slot.how == s.how && r.slot.mock == s.mock && r.slot.offer == s.offer
	})
}

func (w *wiring) add(s *slot, depth int) {
	const maxIndent = 16 // so that a long chain does not take quadratic room
	r := row{s, strings.Repeat("  ", min(depth, maxIndent)) + s.label(), s.describe()}
	below := s.parts
	if n := s.node; n != nil && len(n.params) > 0 {
		if w.shown[n] {
			r.got += ", as above"
		} else {
			below = n.params
		}
	}
	w.shown[s.node] = true
	w.rows = append(w.rows, r)
	for i := range below {
		w.add(&below[i], depth+1)
	}
}

func (s *slot) label() string {
	switch {
	case s.role == resultRole:
		return "result " + method.TypeName(s.typ)
	case s.role == memberRole && s.name != "":
		return fmt.Sprintf("%q %s", s.name, method.TypeName(s.typ))
	}
	return s.String() + s.digLabel()
}

// describe says what the slot got, and which line chose that.
func (s *slot) describe() string {
	text := s.got()
	if s.mock != nil && s.how != byMock {
		text = "spy on " + text
	}
	if s.offer.reg != nil {
		text += ", " + s.offer.String()
		if s.offer.isDefault {
			text += " in Defaults"
		}
	}
	return text
}

func (s *slot) got() string {
	if s.problem != nil && s.problem.slot == s {
		return [...]string{otherProblem: "failed", missingProblem: "missing", ambiguousProblem: "ambiguous", cycleProblem: "cycle"}[s.problem.kind]
	}
	switch s.how {
	case byValue:
		return "real " + dynamicType(s.offer.value)
	case byConstructor:
		return "real from " + s.node.reg.fn().String()
	case byMock:
		return s.mock.describe(s)
	case byBuiltIn:
		return builtIn(s.typ)
	case byOwnType:
		return "mock"
	case byStruct, byFilling:
		return "filled"
	case byMembers:
		if len(s.parts) == 0 {
			return "empty"
		}
		return "members"
	case byArgument:
		return fmt.Sprintf("the factory's argument %d", s.argument)
	case byKept:
		return "real, already set"
	case byNothing:
	}
	switch s.typ.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Map, reflect.Chan, reflect.Interface:
		return "zero (nil)"
	default:
		return "zero"
	}
}

func dynamicType(v reflect.Value) string {
	switch {
	case (v.Kind() == reflect.Interface || v.Kind() == reflect.Pointer || v.Kind() == reflect.Func) && v.IsNil():
		return "nil"
	case v.Kind() == reflect.Interface:
		v = v.Elem()
	}
	return method.TypeName(v.Type())
}

func builtIn(t reflect.Type) string {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if pkg := t.PkgPath(); pkg == "log" || pkg == "log/slog" || pkg == "net/http" || strings.HasSuffix(pkg, "mockrig/fakes") {
		return "fake (built-in)"
	}
	return "real (built-in)"
}

func (m *mock) describe(s *slot) string {
	var notes []string
	if m.double != nil {
		notes = append(notes, string(m.double.Origin()))
	} else if m.bare == nil && m.why != nil {
		notes = append(notes, "none can be made")
	}
	for _, f := range m.graph.foreigns {
		if f.pinned == m || slices.Contains(f.bound, m) {
			notes = append(notes, "mockgen "+method.TypeName(f.typ))
		}
	}
	if m.typ != s.typ {
		notes = append(notes, "of "+method.TypeName(m.typ))
	}
	if m.bare != nil || m.double != nil && m.double.Rules().Strict {
		notes = append(notes, "strict")
	}
	if len(m.slots) > 1 {
		notes = append(notes, "shared")
	}
	return "mock (" + strings.Join(notes, ", ") + ")"
}
