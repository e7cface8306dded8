package testkit

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/record/golden"
	"github.com/mockrig/mockrig/internal/record/suspect"
	"github.com/mockrig/mockrig/internal/value/show"
)

// Golden compares each row of a [Table], or each run of a [Sweep], with its section of a file: every call with its
// arguments and results, every log line, span and request, in order, and then what the act returned. A row with
// no Want, WantErr or Check is judged by the file alone. A missing section fails, and so does one that is left over.
//
//	testkit.Table(t, recipe, (*orders.Service).Place, rows, testkit.Golden("testdata/place.golden"))
//
// With MOCKRIG_UPDATE=1 in the environment, the file is written. To learn what varies, each row is then built and
// acted on again for up to a second, with no Check or Then, and the test is run again in a second process. A value
// that varies becomes a placeholder, such as <uuid\1>, and events whose order varies go in a group. A section that
// still fits is left as it is. Read the file before you commit it: it is the test. See docs/golden.md.
func Golden(file string) interface {
	TableOption
	SweepOption
} {
	return goldenOption{file}
}

// A goldenOption lists the files that were asked for. More than one is a misuse.
type goldenOption []string

func (o goldenOption) forTable(opts *tableOptions) { opts.golden = append(opts.golden, o...) }
func (o goldenOption) forSweep(opts *sweepOptions) { opts.golden = append(opts.golden, o...) }

const (
	toUpdate = "If the change is intended, run the test with MOCKRIG_UPDATE=1 in the environment."
	toWrite  = "To write it, run the test with MOCKRIG_UPDATE=1 in the environment. Then read it, and commit it."
)

// A goldenFile is one table's or sweep's use of a file. Its methods do nothing if it is nil.
type goldenFile struct {
	t          *testing.T
	name, path string // as given, and absolute, since a test may change its folder
	at         site.Site
	bubble     bool
	updating   bool
	turn       int // among the files that t has opened
	old        *golden.File

	mu       sync.Mutex
	expected []string
	allKnown bool
	lessons  []*lesson
}

// openGolden returns nil if there is no option. If ok is false there is nothing to run, and t knows why.
func openGolden(t *testing.T, option goldenOption, bubble bool, at site.Site) (f *goldenFile, ok bool) {
	t.Helper()
	if len(option) == 0 {
		return nil, true
	}
	f = &goldenFile{t: t, name: option[0], at: at, bubble: bubble, updating: golden.Updating(), turn: nextTurn(t)}
	var failure *report.Failure
	switch {
	case len(option) > 1:
		failure = report.Misusef("testkit.Golden is given twice, so one file would be ignored; remove one")
	case f.name == "":
		failure = report.Misusef(`testkit.Golden: the file's name is empty; give one such as "testdata/place.golden"`)
	case f.sampling():
		return f, request.isFor(f)
	default:
		failure = f.load()
	}
	f.fail(t, failure)
	return f, failure == nil
}

func (f *goldenFile) fail(t *testing.T, failure *report.Failure) {
	t.Helper()
	if failure != nil {
		failure.Blame(f.at).To(t)
	}
}

func (f *goldenFile) load() *report.Failure {
	var err error
	if f.path, err = filepath.Abs(f.name); err == nil {
		f.old, err = golden.Load(f.name)
	}
	switch {
	case errors.Is(err, fs.ErrNotExist) && f.updating:
	case errors.Is(err, fs.ErrNotExist):
		return report.Failf("the golden file %s does not exist", f.name).Linef(toWrite)
	case err != nil:
		return report.Failf("the golden file could not be read: %v", err).Linef("Mend it, or delete it and run the test with MOCKRIG_UPDATE=1.")
	case f.old.HasTimeline() && f.old.Format == 1:
		return report.Failf("%s does not start with the line %s", f.name, golden.Header).
			Linef("If it belongs to assertions.Golden, name another file. Otherwise delete it, and run the test with MOCKRIG_UPDATE=1.")
	case f.old.HasTimeline():
		return report.Failf("%s has events before its first section, which nothing would check", f.name).
			Linef("Move them under a heading. If the file belongs to assertions.Golden, name another.")
	case f.old.Format > 1:
		return nil
	}
	f.old = golden.NewFile()
	return nil
}

// expect adds a section that the file must have, whether or not go test runs its subtest.
func (f *goldenFile) expect(name string) {
	if f != nil {
		f.mu.Lock()
		defer f.mu.Unlock()
		if !slices.Contains(f.expected, name) {
			f.expected = append(f.expected, name)
		}
	}
}

// expectUnder expects whatever sections the file has with this prefix, for the runs that only a skipped one could name.
func (f *goldenFile) expectUnder(prefix string) {
	if f == nil || f.sampling() {
		return
	}
	for _, s := range f.old.Sections {
		if strings.HasPrefix(s.Name, prefix) {
			f.expect(s.Name)
		}
	}
}

// complete says that every section has been expected, so that any other is left over.
func (f *goldenFile) complete() {
	if f != nil {
		f.allKnown = true
	}
}

// start returns the recording for the run that the test itself makes.
func (f *goldenFile) start(name string) *recording {
	if f == nil {
		return nil
	}
	rec := newRecording(name, golden.Tested, f.bubble)
	rec.saving, rec.parentFailed = f.updating || f.sampling(), f.t.Failed()
	return rec
}

// verdict compares a finished recording with its section. In an update it keeps it for [goldenFile.close] instead,
// with the func that builds and acts again.
func (f *goldenFile) verdict(t *testing.T, rec *recording, who string, again func(automock.TB, *recording)) *report.Failure {
	if f == nil || !rec.finished {
		return nil
	}
	if failure := rec.unreliable(); failure != nil {
		return failure
	}
	if f.updating || f.sampling() {
		f.mu.Lock()
		defer f.mu.Unlock()
		// An act that failed the table's own t would do so again on each run.
		if rec.parentFailed || !f.t.Failed() {
			f.lessons = append(f.lessons, &lesson{t: t, tested: rec, again: again, runs: []golden.Run{rec.run}})
		}
		return nil
	}
	section := f.old.Section(rec.name)
	if section == nil {
		return report.Failf("%s has no section in %s", who, f.name).Linef(toWrite)
	}
	if rec.comesToFit(section) {
		return nil
	}
	rec.journal.MarkShown(len(rec.journal.Events()))
	m := section.Explain(rec.run)
	failure := report.Failf("%s differs from %s", who, fmt.Sprint(f.name, ":", section.Line)).Section("Diff, -file +got:", m.Rows...)
	for _, note := range m.Notes {
		failure.Linef("%s", note)
	}
	symptom := suspect.Symptom{Kind: suspect.Plain}
	if rec.err != nil && section.WantsNoError() {
		symptom = suspect.Symptom{Kind: suspect.Errored, Err: rec.err}
	}
	return suspect.Explain(failure.Linef(toUpdate), rec.journal, symptom)
}

// close ends the file's use, once every subtest has ended.
func (f *goldenFile) close(t *testing.T) {
	t.Helper()
	switch {
	case f == nil:
	case f.sampling():
		request.answer(f)
	case f.updating:
		f.update(t)
	default:
		var names []string
		for _, s := range f.old.Sections {
			if f.isLeftOver(s) {
				names = append(names, fmt.Sprintf("%s (line %d)", show.Value(s.Name), s.Line))
			}
		}
		if len(names) > 0 {
			f.fail(t, report.Failf("%s has %s that nothing here checks", f.name, report.Count(len(names), "section")).
				Section("Left over:", report.Shorten(names, 10)...).
				Linef("If a row or a call was meant to go, run the test with MOCKRIG_UPDATE=1. Each table and sweep needs a file of its own."))
		}
	}
}

func (f *goldenFile) isLeftOver(s *golden.Section) bool {
	return f.allKnown && !slices.Contains(f.expected, s.Name)
}
