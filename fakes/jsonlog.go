package fakes

import (
	"bytes"
	"context"
	"io"
	"sync"
	"time"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/jsonlog"
)

// JSONLog returns a writer for zerolog, logrus and whatever else writes one JSON object to a line. It
// knows their spellings of level, message and time, and gives the same record as [Slog]. Levels above
// error count as slog.LevelError, and trace as slog.LevelDebug-4.
//
// Integers stay exact. A line may come in several writes. One that is not a JSON object is kept as a
// message, at slog.LevelInfo. The logger's own level still applies: set it to its lowest.
func JSONLog(r *Recorder) io.Writer { return &jsonWriter{j: logSink(r)} }

type jsonWriter struct {
	j *journal.Journal

	mu   sync.Mutex
	line []byte // begun and not ended
	open bool   // counted in OpenLines
}

func (w *jsonWriter) Write(p []byte) (int, error) {
	if w.j.Off() {
		return len(p), nil
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	defer w.count()
	for part := range bytes.Lines(p) {
		w.line = append(w.line, part...)
		// A whole object need not wait for a newline that may never come.
		if last := part[len(part)-1]; last == '\n' || last == '}' && jsonlog.IsObject(w.line) {
			w.emit()
		}
	}
	return len(p), nil
}

func (w *jsonWriter) emit() {
	line := bytes.TrimRight(w.line, "\r\n")
	w.line = nil
	if len(bytes.TrimSpace(line)) == 0 {
		return
	}
	l := jsonlog.Parse(line)
	if l.Time.IsZero() {
		l.Time = time.Now()
	}
	for i, a := range l.Attrs {
		l.Attrs[i].Value = w.j.Copies.Copy(a.Value) // to count it against the allowance
	}
	l.Site = site.Outside("github.com/rs/zerolog", "github.com/sirupsen/logrus", "go.uber.org/zap")
	var none context.Context
	w.j.AddLog(none, l)
}

func (w *jsonWriter) count() {
	switch open := len(bytes.TrimSpace(w.line)) > 0; {
	case open && !w.open:
		w.open = true
		w.j.Telemetry.OpenLines.Add(1)
	case !open && w.open:
		w.open = false
		w.j.Telemetry.OpenLines.Add(-1)
	}
}
