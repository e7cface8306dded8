package assertions

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/golden"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/timeline"
)

// Golden checks that the timeline is the one in file: each call with its results, and each log line, span
// and request, one to a line. Times, trace IDs and source lines are left out, so the file is the same on every
// run and system, as long as the events come in the same order. Metrics and headers are not in it.
//
// While the environment has MOCKRIG_UPDATE=1, Golden writes the file and its folders, and holds.
func Golden(t TB, src Source, file string) bool {
	t.Helper()
	return run(t, src, "Golden", func(c *check) error {
		switch telemetry := &c.journal.Telemetry; {
		case file == "":
			return errors.New(`the file's name is empty; give one such as "testdata/cancel.golden"`)
		case c.mocks == nil && !telemetry.Attached(journal.LogSink|journal.SpanSink|journal.RequestSink):
			return errors.New("nothing writes to the recorder, so its timeline could never change; give the code a fake made from it")
		case telemetry.OpenLines.Load() > 0:
			return report.Misusef("assertions.Golden cannot tell what was logged").Linef("%s", openLine)
		}
		got := timeline.Stable(c.journal, c.events)
		if os.Getenv("MOCKRIG_UPDATE") != "1" {
			return c.compare(file, got)
		}
		if err := golden.Write(file, got); err != nil {
			return report.Failf("the golden file could not be written: %v", err)
		}
		return nil
	})
}

func (c *check) compare(file string, got []string) error {
	want, err := golden.Read(file)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return c.withTimeline(report.Failf("the golden file %s does not exist", file).
			Linef("To write it, run the test with MOCKRIG_UPDATE=1 in the environment. Then read it, and commit it."))
	case err != nil:
		return report.Failf("the golden file could not be read: %v", err)
	}
	diff, first := golden.Diff(want, got)
	if len(diff) == 0 {
		return nil
	}
	return c.withTimeline(report.Failf("the timeline differs from %s", file).
		Section(fmt.Sprintf("From event %d, -file +got:", first), diff...).
		Linef("If the change is intended, run the test with MOCKRIG_UPDATE=1 in the environment."))
}
