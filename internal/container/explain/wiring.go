package explain

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// Wiring returns the plan as the lines of a tree, with what each slot got and why.
func (x *Explainer) Wiring() []string {
	var rows []row
	shown := map[*plan.Node]bool{}
	var add func(s *plan.Slot, depth int)
	add = func(s *plan.Slot, depth int) {
		const maxIndent = 16 // so that a long chain does not take quadratic room
		r, below := row{s, strings.Repeat("  ", min(depth, maxIndent)) + label(s), x.describe(s)}, s.Parts
		if n := s.Node; n != nil && !shown[n] {
			below, shown[n] = n.Params, true
		} else if n != nil && len(n.Params) > 0 {
			r.got += ", as above"
		}
		if len(below) == 0 && isPlainData(s) {
			return
		}
		rows = append(rows, r)
		for i := range below {
			add(&below[i], depth+1)
		}
	}
	order := [...]int{plan.Subject: 0, plan.Asked: 1, plan.Filled: 1, plan.Result: 2}
	for _, s := range slices.SortedStableFunc(slices.Values(x.Plan.Roots), func(a, b *plan.Slot) int { return order[a.Role] - order[b.Role] }) {
		same := func(r row) bool {
			return r.Type == s.Type && r.Source == s.Source && r.Mock == s.Mock && r.Offer == s.Offer
		}
		// What the test asked for is shown only if it has not been, as a slot.
		if s.Role != plan.Asked || s.Parts != nil || s.Node != nil && !shown[s.Node] || !s.Quiet && !slices.ContainsFunc(rows, same) {
			add(s, 0)
		}
	}
	return inColumns(rows)
}

// A row is one line of the wiring.
type row struct {
	*plan.Slot
	label, got string
}

func inColumns(rows []row) []string {
	const maxColumn = 56
	column := 0
	for _, r := range rows {
		if n := utf8.RuneCountInString(r.label); n <= maxColumn {
			column = max(column, n)
		}
	}
	lines := make([]string, len(rows))
	for i, r := range rows {
		lines[i] = fmt.Sprintf("%-*s  %s", column, r.label, r.got)
	}
	return lines
}

// isPlainData reports whether s is a stand-in's lock, number or text, which says nothing of its wiring.
func isPlainData(s *plan.Slot) bool {
	return s.InStandIn() && s.Offer.Entry == nil && s.Node == nil && s.Mock == nil &&
		(s.Source == plan.NewStruct || s.Source == plan.Zero && s.Type.Kind() < reflect.Chan || s.Type.Kind() == reflect.String)
}

func label(s *plan.Slot) string {
	switch {
	case s.Role == plan.Result:
		return "result " + method.TypeName(s.Type)
	case s.Role == plan.Member && s.Name != "":
		return fmt.Sprintf("%q %s", s.Name, method.TypeName(s.Type))
	}
	return declared(s) + digLabel(s)
}

// declared returns the slot as it is in the source: "prices *pricing.Table".
func declared(s *plan.Slot) string {
	return strings.TrimPrefix(s.ShortName()+" "+method.TypeName(s.Type), " ")
}

func digLabel(s *plan.Slot) string {
	if name := s.DigName(); name != "" {
		return fmt.Sprintf(" named %q", name)
	}
	return ""
}

// owner says whose slot s is, to start a sentence.
func owner(s *plan.Slot) string {
	switch s.Role {
	case plan.Asked:
		return "The test"
	case plan.Subject:
		return "The subject"
	case plan.Result:
		return "A mock's result"
	case plan.Member:
		return fmt.Sprintf("The member %q", s.Name)
	default:
		return s.FullName()
	}
}

func (x *Explainer) got(s *plan.Slot) string { return owner(s) + " got: " + x.describe(s) + "." }

// describe says what the slot got, and which line chose that.
func (x *Explainer) describe(s *plan.Slot) string {
	text := x.source(s)
	if s.Mock != nil && s.Source != plan.MockValue {
		text = "spy on " + text
	}
	if s.Offer.Entry != nil {
		text += ", " + s.Offer.String()
		if s.Offer.Default {
			text += " in Defaults"
		}
	}
	return text
}

func (x *Explainer) source(s *plan.Slot) string {
	if s.Problem != nil && s.Problem.Slot == s {
		return [...]string{plan.Missing: "missing", plan.Ambiguous: "ambiguous", plan.Cycle: "cycle", plan.SeveralMocks: "failed"}[s.Problem.Kind]
	}
	switch s.Source {
	case plan.Value:
		return "real " + dynamicType(s.Offer.Value)
	case plan.Constructor:
		return "real from " + nameOf(s.Node.Entry)
	case plan.StandIn:
		return "stand-in"
	case plan.Wrapper:
		return "fake (built-in)"
	case plan.MockValue:
		return "mock (" + strings.Join(x.notesOn(s), ", ") + ")"
	case plan.BuiltIn:
		if pkg := plan.Indirect(s.Type).PkgPath(); pkg == "log" || pkg == "log/slog" || pkg == "net/http" || strings.HasSuffix(pkg, "mockrig/fakes") {
			return "fake (built-in)"
		}
		return "real (built-in)"
	case plan.MockType:
		return "mock"
	case plan.NewStruct, plan.InPlace:
		return "filled"
	case plan.Collection:
		if len(s.Parts) == 0 {
			return "empty"
		}
		return "members"
	case plan.FactoryArgument:
		return fmt.Sprintf("the factory's argument %d", s.Argument)
	case plan.Kept:
		return "real, already set"
	case plan.Zero:
	}
	if slices.Contains([]reflect.Kind{reflect.Pointer, reflect.Slice, reflect.Map, reflect.Chan, reflect.Interface}, s.Type.Kind()) {
		return "zero (nil)"
	}
	return "zero"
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

func (x *Explainer) notesOn(s *plan.Slot) (notes []string) {
	m, d, bare := s.Mock, x.Doubles.DoubleOf(s.Mock), x.Adopted.Bare[s.Mock] != nil
	if d != nil {
		notes = append(notes, string(d.Origin()))
	} else if !bare && m.Err != nil {
		notes = append(notes, "none can be made")
	}
	for _, adopted := range x.Adopted.Mocks {
		if adopted.Behind(m) {
			notes = append(notes, "mockgen "+method.TypeName(adopted.Type))
		}
	}
	if m.Type != s.Type {
		notes = append(notes, "of "+method.TypeName(m.Type))
	}
	if bare || d != nil && d.Rules().Strict {
		notes = append(notes, "strict")
	}
	if len(m.Slots) > 1 {
		notes = append(notes, "shared")
	}
	return notes
}
