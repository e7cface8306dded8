package journal

import (
	"context"
	"log/slog"
	"slices"
	"time"

	"github.com/mockrig/mockrig/internal/failure/site"
)

// A Log is one log line, from any library.
type Log struct {
	Time  time.Time
	Level slog.Level
	// Capped is set if the library's level, such as fatal, was above the one recorded, slog.LevelError.
	Capped  bool
	Message string
	Attrs   Attrs
	// Header holds the fields of a JSON line that were read as its time and caller. They are not shown, but
	// a check may ask for them, since one may have been the user's own.
	Header Attrs
	// Spelt is the level in the text of a line that came where JSON was due, as in level=error msg=...
	Spelt *slog.Level
	Span  *Span
	// Contextless is set if the library passed no context, so that a nil Span says nothing.
	Contextless bool
	Site        site.Site
}

// Where returns the line that logged.
func (l *Log) Where() site.Site { return l.Site }

// AddLog finds the span of l and adds it. ctx is nil if the library has none to give.
func (j *Journal) AddLog(ctx context.Context, l *Log) {
	l.Span = j.Telemetry.SpanOf(ctx)
	for _, key := range [...]string{"span_id", "spanID", "spanId"} {
		value, _ := l.Attrs.Get(key)
		if id, ok := value.(string); ok && l.Span == nil {
			l.Span = j.Telemetry.SpanByID(id)
		}
	}
	l.Contextless = ctx == nil && l.Span == nil
	l.Message, _ = j.Copies.Copy(l.Message).(string) // to count it against the allowance
	j.Add(l)
}

// An Attr is a key and a value. A key inside a group is spelt "group.key".
type Attr struct {
	Key   string
	Value any
}

// Attrs are attributes in the order they were given. Of two with one key, the later counts.
type Attrs []Attr

// Get returns the value for key.
func (as Attrs) Get(key string) (any, bool) {
	for _, a := range slices.Backward(as) {
		if a.Key == key {
			return a.Value, true
		}
	}
	return nil, false
}

// Map returns the attributes as a new map.
func (as Attrs) Map() map[string]any {
	m := make(map[string]any, len(as))
	for _, a := range as {
		m[a.Key] = a.Value
	}
	return m
}

// maxGroupDepth stops a LogValuer whose group holds itself.
const maxGroupDepth = 16

// AppendSlog appends a by the rules of a slog.Handler, with groups flattened under prefix. Each value
// is passed through keep.
func (as Attrs) AppendSlog(prefix string, a slog.Attr, keep func(any) any) Attrs {
	return as.appendSlog(prefix, a, keep, maxGroupDepth)
}

func (as Attrs) appendSlog(prefix string, a slog.Attr, keep func(any) any, depth int) Attrs {
	value := a.Value.Resolve()
	switch {
	case value.Kind() != slog.KindGroup:
		if v := value.Any(); a.Key != "" || v != nil {
			return append(as, Attr{prefix + a.Key, keep(v)})
		}
		return as
	case depth == 0:
		return append(as, Attr{prefix + a.Key, "(groups nested too deeply)"})
	case a.Key != "":
		prefix += a.Key + "."
	}
	for _, member := range value.Group() {
		as = as.appendSlog(prefix, member, keep, depth-1)
	}
	return as
}
