package fakes

import (
	"log"
	"log/slog"

	"github.com/mockrig/mockrig/internal/global"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// TB is the part of testing.TB that capturing globals needs.
type TB interface {
	Helper()
	Errorf(format string, args ...any)
	FailNow()
	Cleanup(func())
	Setenv(key, value string)
}

// CaptureGlobals sends what is written to slog.Default() and to package log's own logger to r, until t
// ends. With a container, pass automock.Setup(fakes.CaptureGlobals).
//
// It stops a parallel test, whose lines could not be told from another's. As after t.Setenv, the test
// cannot call t.Parallel later.
func CaptureGlobals(t TB, r *Recorder) {
	t.Helper()
	global.Claim(t, "fakes.CaptureGlobals", "have the code take a *slog.Logger")
	logger, output, flags, prefix := slog.Default(), log.Writer(), log.Flags(), log.Prefix()
	t.Cleanup(func() {
		slog.SetDefault(logger)
		log.SetOutput(output)
		log.SetFlags(flags)
		log.SetPrefix(prefix)
	})
	journal.Must(r).Telemetry.Attach(journal.GlobalLogSink)
	slog.SetDefault(Slog(r))
	log.SetOutput(stdWriter{logSink(r)})
	log.SetFlags(0)
	log.SetPrefix("")
}
