package assertions

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/golden"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/timeline"
)

// Golden checks that the timeline is the one in file: each call with its results, and each log line, span
// and request, one to a line. Times, trace IDs and source lines are left out, so the file is the same on every
// run and system, as long as the events come in the same order. Metrics and headers are not in it.
//
// For a value that varies, write a placeholder in the file: "<\1>" is any text, and the same wherever that number
// stands. See docs/golden.md, and testkit.Golden, which learns them by itself.
//
// While the environment has MOCKRIG_UPDATE=1, Golden writes the file and its folders, and holds. It keeps the
// placeholders that still fit.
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
		run := golden.Run{Lines: timeline.Stable(c.journal, c.events), Period: golden.SoFar()}
		old, err := golden.Load(file)
		if err == nil && len(old.Sections) > 0 {
			return fmt.Errorf("%s has sections, so it belongs to a table or sweep; give this check a file of its own", file)
		}
		switch {
		case err == nil && old.Top.Fits(run):
			return nil
		case !golden.Updating():
			return c.differs(file, old, err, run)
		}
		if err := golden.Timeline(old, run).Save(file); err != nil {
			return report.Failf("the golden file could not be written: %v", err)
		}
		return nil
	})
}

func (c *check) differs(file string, old *golden.File, err error, run golden.Run) error {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return c.withTimeline(report.Failf("the golden file %s does not exist", file).
			Linef("To write it, run the test with MOCKRIG_UPDATE=1 in the environment. Then read it, and commit it."))
	case err != nil:
		return report.Failf("the golden file could not be read: %v", err)
	}
	m := old.Top.Explain(run)
	f := report.Failf("the timeline differs from %s", file).Section(fmt.Sprintf("From event %d, -file +got:", m.First), m.Rows...)
	for _, note := range m.Notes {
		f.Linef("%s", note)
	}
	if old.NeedsHeader(run) {
		f.Linef("A group, or a placeholder outside quotes, counts only in a file whose first line is: %s", golden.Header)
	}
	return c.withTimeline(f.Linef("If the change is intended, run the test with MOCKRIG_UPDATE=1 in the environment."))
}
