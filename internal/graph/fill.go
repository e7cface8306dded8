package graph

import (
	"reflect"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/value/mockid"
)

// Fill sets the fields of the struct that target points to, except those that are set.
func (v View) Fill(target any) *report.Failure {
	ptr := reflect.ValueOf(target)
	switch {
	case ptr.Kind() != reflect.Pointer || ptr.Type().Elem().Kind() != reflect.Struct:
		return report.Misusef("automock.Fill: %s is not a pointer to a struct; pass one, as in &Handler{}",
			method.TypeName(reflect.TypeOf(target)))
	case ptr.IsNil():
		return report.Misusef("automock.Fill: the %s is nil; point it to a struct first", method.TypeName(ptr.Type()))
	}
	s := &slot{typ: ptr.Type(), role: targetRole, asked: v.scope, value: &ptr}
	v.graph.planTarget(s)
	_, f := v.graph.valueOf(s, false, "fill", v)
	return f
}

func (g *Graph) planTarget(s *slot) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.roots = append(g.roots, s)
	g.planFilling(s)
	g.settle()
}

// planFilling plans the fields of s.value: a struct, or a pointer to one that may be nil.
func (p *plan) planFilling(s *slot) {
	v := reflect.Indirect(*s.value)
	if !v.IsValid() {
		v = reflect.New(s.typ.Elem()).Elem()
	}
	s.how = byFilling
	// Unexported fields are filled in the target and what it embeds, and in its own package's structs.
	home := s.root().typ.Elem().PkgPath()
	all := s.role == targetRole || v.Type().PkgPath() == home || v.Type().Name() == "" || s.isEmbedded()
	for _, f := range layoutOf(v.Type()).fields {
		if !f.settable && !all {
			continue
		}
		part, value := s.fieldPart(f), fieldOf(v, f.index)
		if part.canBeFilled(f, value, home) {
			part.value = &value
		}
		switch {
		case value.IsZero():
			if part.value == nil && f.typ.Kind() == reflect.Struct && !p.choose(&part).made() {
				continue // a mutex, say
			}
		case part.value != nil:
			part.how = byFilling
		default:
			part.how = byKept
			part.keptReal = f.typ.Kind() == reflect.Interface && !mockid.Is(value.Elem().Type())
		}
		s.parts = append(s.parts, part)
	}
	p.planParts(s)
}

func (s *slot) isEmbedded() bool {
	t := s.parent.typ
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t.Field(s.index).Anonymous
}

// canBeFilled reports whether Fill goes into a field: a struct, or an embedded pointer to one.
func (s *slot) canBeFilled(f field, value reflect.Value, home string) bool {
	t := f.typ
	if t.Kind() == reflect.Pointer && f.embedded {
		t = t.Elem()
		if t.Kind() == reflect.Struct && value.IsNil() && t.PkgPath() != home && !layoutOf(t).allExported {
			return false // only its constructor knows how to make it
		}
	}
	return t.Kind() == reflect.Struct && (t.PkgPath() == home || !isStandard(t.PkgPath())) && !s.insideItsOwnType()
}

// isStandard tells the standard library by the top folders whose structs are commonly held by value. A
// path without a dot would not do: a user's module may be named "app".
func isStandard(pkg string) bool {
	top, _, _ := strings.Cut(pkg, "/")
	switch top {
	case "bufio", "bytes", "container", "crypto", "database", "embed", "encoding", "expvar", "flag", "hash", "io", "log",
		"math", "net", "os", "reflect", "regexp", "strings", "sync", "testing", "text", "time", "unique", "weak":
		return true
	}
	return false
}

func (e evaluation) fill(s *slot) *problem {
	v := *s.value
	if v.Kind() == reflect.Pointer && v.IsNil() {
		v.Set(reflect.New(s.typ.Elem()))
	}
	return e.setFields(reflect.Indirect(v), s.parts)
}
