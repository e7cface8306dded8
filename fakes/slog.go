package fakes

import (
	"context"
	"log"
	"log/slog"
	"slices"
	"strings"
	"time"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// Slog returns a logger that writes to r, with all levels on. Values are resolved and copied when they
// are logged. For logr, pass its Handler to logr.FromSlogHandler.
func Slog(r *Recorder) *slog.Logger { return slog.New(&handler{j: logSink(r)}) }

// StdLog returns a logger that writes each message to r, at slog.LevelInfo. Its Fatal methods still exit:
// package log offers no way to stop them.
func StdLog(r *Recorder) *log.Logger { return log.New(stdWriter{logSink(r)}, "", 0) }

func logSink(r *Recorder) *journal.Journal {
	j := journal.Must(r)
	j.Telemetry.Attach(journal.LogSink)
	return j
}

type handler struct {
	j      *journal.Journal
	attrs  journal.Attrs
	prefix string // the open groups, each followed by a dot
}

func (*handler) Enabled(context.Context, slog.Level) bool { return true }

func (h *handler) Handle(ctx context.Context, record slog.Record) error {
	if h.j.Off() {
		return nil
	}
	attrs := append(make(journal.Attrs, 0, len(h.attrs)+record.NumAttrs()), h.attrs...)
	for a := range record.Attrs {
		attrs = attrs.AppendSlog(h.prefix, a, h.j.Copies.Copy)
	}
	at := site.OfPC(record.PC)
	if record.PC == 0 {
		at = site.Outside()
	}
	h.j.AddLog(ctx, &journal.Log{Time: record.Time, Level: record.Level, Message: record.Message, Attrs: attrs, Site: at})
	return nil
}

func (h *handler) WithAttrs(attrs []slog.Attr) slog.Handler {
	all := slices.Clip(h.attrs)
	for _, a := range attrs {
		all = all.AppendSlog(h.prefix, a, h.j.Copies.Copy)
	}
	return &handler{h.j, all, h.prefix}
}

func (h *handler) WithGroup(name string) slog.Handler {
	if name == "" {
		return h
	}
	return &handler{h.j, h.attrs, h.prefix + name + "."}
}

// A stdWriter relies on package log making one Write for each message.
type stdWriter struct{ j *journal.Journal }

func (w stdWriter) Write(p []byte) (int, error) {
	if !w.j.Off() {
		var none context.Context
		w.j.AddLog(none, &journal.Log{Time: time.Now(), Message: strings.TrimSuffix(string(p), "\n"), Site: site.Outside()})
	}
	return len(p), nil
}
