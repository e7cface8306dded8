package assertions

import (
	"fmt"
	"io"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/mockid"
)

// bypassed returns a misuse if a real logger, tracer or client takes the events past the recorder. It returns nil
// if the code uses the fake as well, which the check then means.
func (c *check) bypassed(s sink, absence bool) error {
	// Code has one tracer where it may have several loggers and clients, and a test often starts a span of its own.
	heard, alone := slices.ContainsFunc(c.events, s.recorded), s.kind == journal.SpanSink
	if c.journal.Telemetry.Attached(s.global) || heard && (!alone || !absence) {
		return nil
	}
	var past []journal.RealValue
	for _, real := range c.realValues(s) {
		to := (&tracing{journal: reflect.ValueOf(c.journal), sink: s}).of(real.Value)
		switch {
		case to == elsewhere || to == unknown && real.Apart && !heard:
			past = append(past, real)
		case !alone || heard && !real.ByTest:
			return nil
		}
	}
	if len(past) == 0 {
		return nil
	}
	return report.Misusef("assertions.%s could never %s: %s", c.name, couldNever(absence), s.notTheFake(past[0])).Linef("%s", s.inItsPlace())
}

// meterApart returns a sentence about a real meter or registry that has no way to the recorder, or "".
func (c *check) meterApart() string {
	for _, real := range c.realValues(metricSink) {
		if real.Apart {
			return sentence(metricSink.notTheFake(real)) + " " + metricSink.inItsPlace()
		}
	}
	return ""
}

func (s sink) notTheFake(real journal.RealValue) string {
	which := "the " + method.TypeName(real.Type)
	if real.Site != (site.Site{}) {
		which += " given at " + real.Site.String()
	}
	return fmt.Sprintf("%s is not the fake, so its %s are not recorded", which, s.events)
}

func (s sink) inItsPlace() string { return "Leave it out. " + s.remedy }

// realValues returns the container's values of the sink's API, those in the exported fields of a config included.
func (c *check) realValues(s sink) (found []journal.RealValue) {
	lister, ok := c.mocks.(journal.RealValuer)
	if !ok {
		return nil
	}
	for _, real := range lister.RealValues() {
		if s.is(real.Type) && (!real.ByTest || !isFakeHTTP(real.Type)) { // a test gets that one to add routes
			found = append(found, real)
			continue
		}
		config := reflect.Indirect(real.Value)
		for i := 0; config.Kind() == reflect.Struct && i < config.NumField(); i++ {
			if field := config.Type().Field(i); field.IsExported() && s.is(field.Type) && !config.Field(i).IsZero() {
				real.Type, real.Value = field.Type, config.Field(i)
				found = append(found, real)
			}
		}
	}
	return found
}

// A destination is where a value sends what it is given. Of a value's parts, the greatest counts.
type destination uint8

const (
	elsewhere destination = iota
	unknown               // it has a part that cannot be looked into, such as a func
	recorder
)

// A tracing follows a value through whatever wraps the fake, to the journal. The code under test may still be
// running, so it reads no map, and of a struct that has a lock only the fields that lead on.
type tracing struct {
	journal reflect.Value
	sink    sink
	steps   int
}

func (t *tracing) of(v reflect.Value) (to destination) {
	const maxSteps = 1000 // which also ends a cycle
	switch t.steps++; {
	case !v.IsValid() || isDeadEnd(v.Type()):
		return elsewhere
	case t.steps > maxSteps || mockid.Is(v.Type()):
		return unknown
	case v.Type() == t.journal.Type():
		if v.Pointer() == t.journal.Pointer() {
			return recorder
		}
		return elsewhere
	case v.Type() == reflect.TypeFor[http.Client]():
		if v = v.FieldByName("Transport"); v.IsNil() {
			v = reflect.ValueOf(http.DefaultTransport)
		}
		return t.of(v)
	}
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return t.of(v.Elem())
	case reflect.Struct:
		return t.ofFields(v)
	case reflect.Slice:
		for i := 0; v.Type().Elem().Kind() == reflect.Interface && i < v.Len(); i++ {
			to = max(to, t.of(v.Index(i)))
		}
		if kind := v.Type().Elem().Kind(); kind == reflect.Struct || kind == reflect.Pointer || kind == reflect.Func {
			return unknown
		}
	case reflect.Func, reflect.Map, reflect.Chan, reflect.UnsafePointer, reflect.Array:
		return unknown
	default:
	}
	return to
}

func (t *tracing) ofFields(v reflect.Value) (to destination) {
	typ, guarded := v.Type(), false
	for i := range typ.NumField() {
		guarded = guarded || strings.HasPrefix(pointee(typ.Field(i).Type).PkgPath(), "sync")
	}
	for i := range typ.NumField() {
		switch field := typ.Field(i).Type; {
		case !guarded || field == t.journal.Type() || field == reflect.TypeFor[io.Writer]() || t.sink.is(field):
			to = max(to, t.of(v.Field(i)))
		case !isPlainLogger(typ):
			to = max(to, unknown)
		}
	}
	return to
}

// isDeadEnd reports whether a value of type t certainly passes nothing on to a fake.
func isDeadEnd(t reflect.Type) bool {
	path := t.PkgPath()
	return t == reflect.TypeFor[http.Transport]() || t.Kind() == reflect.Struct &&
		(slices.Contains([]string{"os", "bytes", "strings", "testing", "time"}, path) ||
			strings.HasPrefix(path, "go.opentelemetry.io/otel/sdk/"))
}

// isPlainLogger reports whether t is of the standard library's logging, which writes only to its io.Writer.
func isPlainLogger(t reflect.Type) bool { return t.PkgPath() == "log" || t.PkgPath() == "log/slog" }

func isFakeHTTP(t reflect.Type) bool {
	return pointee(t).PkgPath() == "github.com/mockrig/mockrig/fakes" && pointee(t).Name() == "HTTP"
}

func pointee(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

// is reports whether t is a type through which code writes to a sink of this kind.
func (s sink) is(t reflect.Type) bool {
	if s.concrete(pointee(t)) {
		return true
	}
	return method.Mockable(t) && slices.ContainsFunc(method.SetOf(t).Methods, func(m *method.Method) bool {
		// A test's T has Log and Errorf too.
		return s.belongs(m) || s.resembles != nil && s.resembles(m) && method.SetOf(t).Named("Helper") == nil
	})
}
