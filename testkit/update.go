package testkit

import (
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/lazy"
	"github.com/mockrig/mockrig/internal/record/golden"
	"github.com/mockrig/mockrig/internal/value/show"
)

const (
	// A map of two keys changes its order in one run of eight. This many miss that once in 25 million times.
	mostRepeats = 128
	restartFor  = 400 * time.Millisecond
	// With fewer runs than this, that is missed more than once in a hundred times.
	fewRuns = 36
	// Made-up data that a package variable holds is seen once in each process. With fewer than this, all may well
	// have had one currency, or mail at one domain.
	fewProcesses = 8
)

// repeatFor is how long one row may be repeated for.
var repeatFor = 600 * time.Millisecond

// tick is the coarsest change of the clock that an update waits to see.
var tick = time.Second

// A lesson is the runs that one section is learnt from.
type lesson struct {
	t      *testing.T // the row's
	tested *recording
	again  func(automock.TB, *recording)
	runs   []golden.Run

	repeatedAt time.Time // when the first repeat ended
	repeatTook time.Duration
	stuck      bool // a repeat never ended, so there must be no more
}

// update writes the sections of the rows that passed, and keeps the others as they are. It repeats no act until
// all rows have had their own, so that each meets just what it would in any other run of the test.
func (f *goldenFile) update(t *testing.T) {
	t.Helper()
	if other := f.rival(); other != nil {
		f.fail(t, report.Misusef("%s is the golden file of %s (%s) too, and each would remove the other's sections", f.name, other.t.Name(), other.at).
			Linef("Give each table and sweep a file of its own."))
		return
	}
	var changed []*lesson
	for _, l := range f.lessons {
		if l.t.Failed() {
			continue
		}
		f.repeatNow(t, l.tested.name)
		old := f.old.Section(l.tested.name)
		if slices.ContainsFunc(golden.Credible(l.runs), func(run golden.Run) bool { return !old.Fits(run) }) {
			changed = append(changed, l)
		}
	}
	f.lookFurther(t, changed)
	file := &golden.File{Format: f.old.Format, Top: f.old.Top}
	for _, name := range f.expected {
		section := f.old.Section(name)
		if i := slices.IndexFunc(changed, func(l *lesson) bool { return l.tested.name == name }); i >= 0 {
			section = f.learn(t, changed[i], section)
		}
		if section != nil {
			file.Sections = append(file.Sections, section)
		}
	}
	// Sections that this run knows nothing of stay where they were.
	for i, s := range f.old.Sections {
		if !f.allKnown && !slices.Contains(f.expected, s.Name) {
			file.Sections = slices.Insert(file.Sections, min(i, len(file.Sections)), s)
		}
	}
	if len(file.Sections) == len(f.old.Sections) &&
		!slices.ContainsFunc(file.Sections, func(s *golden.Section) bool { return s != f.old.Section(s.Name) }) {
		return
	}
	if err := file.Save(f.path); err != nil {
		f.fail(t, report.Failf("the golden file could not be written: %v", err))
	}
}

// writers has the first *goldenFile that updated each path.
var writers lazy.Map

// rival returns the table or sweep that wrote the file for other rows. One test may well write a file twice to see
// a row go, so there only rows that have nothing in common count.
func (f *goldenFile) rival() *goldenFile {
	first, _ := writers.LoadOrStore(f.path, f)
	other := first.(*goldenFile)
	test, _, _ := strings.Cut(f.t.Name(), "/")
	otherTest, _, _ := strings.Cut(other.t.Name(), "/")
	lost := slices.DeleteFunc(slices.Clone(other.expected), func(name string) bool { return !f.allKnown || slices.Contains(f.expected, name) })
	if len(lost) > 0 && (test != otherTest || len(lost) == len(other.expected) && f.at.Location() != other.at.Location()) {
		return other
	}
	return nil
}

func (f *goldenFile) learn(t *testing.T, l *lesson, old *golden.Section) *golden.Section {
	t.Helper()
	name := show.Value(l.tested.name)
	section, err := golden.Learn(l.tested.name, old, l.runs)
	if unsteady := new(golden.UnsteadyError); errors.As(err, &unsteady) {
		f.fail(t, report.Failf("the section %s was not written: %v", name, err).Section("Two of the runs, -one +another:", unsteady.Diff...).
			Linef("Stub what decides them, or add testkit.Bubble() if it is time. Or test this case without the file."))
		return old
	}
	if n := len(golden.Credible(l.runs)); n < fewRuns {
		report.Failf("the section %s was learnt from only %s, which may not show all that varies", name, report.Count(n, "run")).
			Linef("If the act is slow, stub what it waits for, or add testkit.Bubble(). If a later run fails, update again.").Blame(f.at).LogTo(t)
	}
	return section
}

// lookFurther adds the runs that show what stays the same within a second, or within a process. One wait and one
// process serve all rows.
func (f *goldenFile) lookFurther(t *testing.T, lessons []*lesson) {
	t.Helper()
	if len(lessons) == 0 {
		return
	}
	last := slices.MaxFunc(lessons, func(a, b *lesson) int { return a.repeatedAt.Compare(b.repeatedAt) })
	time.Sleep(time.Until(last.repeatedAt.Truncate(tick).Add(tick)))
	var slowest time.Duration
	for _, l := range lessons {
		if slowest = max(slowest, l.tested.took); !f.bubble {
			l.preserving(func() { l.repeat(t, delay{}) })
		}
	}
	// The second time in one process tells a package variable from one that the test's func makes anew.
	times := 2
	if slowest > repeatFor/4 {
		times = 1
	}
	start := time.Now()
	if !f.restart(lessons, times) {
		return
	}
	// Even if it showed nothing new, the test may take a map's order once, which is most often the same.
	round, allowed, fewest := time.Since(start), time.Duration(0), 0
	for _, l := range lessons {
		if allowed += restartFor; !l.knowsEnough() {
			allowed += max(0, repeatFor-l.repeatTook)
		}
		if section, _ := golden.Learn("", nil, l.inOwnProcesses()); section.HasWords() {
			fewest = fewProcesses
		}
	}
	for n := 1; n*times < mostRepeats && (time.Since(start)+round < allowed || n < fewest && time.Since(start) < fewProcesses*allowed); n++ {
		f.restart(lessons, times)
	}
}

// inOwnProcesses returns the runs that tests made by themselves, here and in other processes.
func (l *lesson) inOwnProcesses() []golden.Run {
	return slices.DeleteFunc(slices.Clone(l.runs), func(run golden.Run) bool { return run.Origin > golden.Restarted })
}

// knowsEnough reports whether this process's runs have shown all that varies. They have not if the act cannot be
// repeated on what it leaves behind, or if the second process had other values.
func (l *lesson) knowsEnough() bool {
	runs := golden.Credible(l.runs)
	own := slices.DeleteFunc(slices.Clone(runs), func(run golden.Run) bool { return run.Origin == golden.Restarted })
	section, _ := golden.Learn("", nil, own)
	return len(own) > 1 && !slices.ContainsFunc(runs, func(run golden.Run) bool { return run.Origin == golden.Restarted && !section.Fits(run) })
}

// repeatNow builds and acts again for a row, until its time is up, unless that has been done.
func (f *goldenFile) repeatNow(t *testing.T, name string) {
	t.Helper()
	if f == nil || f.sampling() {
		return
	}
	f.mu.Lock()
	lessons := f.lessons
	f.mu.Unlock()
	i := slices.IndexFunc(lessons, func(l *lesson) bool { return l.tested.name == name })
	if i < 0 || !lessons[i].repeatedAt.IsZero() || lessons[i].t.Failed() {
		return
	}
	repeating.Lock()
	defer repeating.Unlock()
	l, start, fastest := lessons[i], time.Now(), repeatFor
	l.preserving(func() {
		// The first two may be delayed ones, which are needed however slow the act is.
		for n := 0; n < mostRepeats && (n == 0 || n == 1 && l.delay(1) != delay{} || hasTime(n, time.Since(start)+l.tested.took, fastest)); n++ {
			began := time.Now()
			if l.repeat(t, l.delay(n)); n == 0 {
				l.repeatedAt = time.Now()
			}
			fastest = min(fastest, time.Since(began))
		}
	})
	l.repeatTook = time.Since(start)
}

// repeating lets one row be repeated at a time. Parallel tests would share out the time that each needs for itself,
// and wait for each other's goroutines.
var repeating sync.Mutex

// hasTime reports whether one more repeat may follow n, if that would bring their time to spent. A busy machine must
// not make a worse file, so up to a point each counts only for as long as the fastest took.
func hasTime(n int, spent, fastest time.Duration) bool {
	const mostStretch = 8
	return spent < repeatFor || time.Duration(n+1)*fastest < repeatFor && spent < mostStretch*repeatFor
}

// delay returns how the nth repeat is held back. Holding the act's goroutine lets the others overtake it if they
// can, and moves any time that it measures. Holding the others shows whether the act waits for them.
func (l *lesson) delay(n int) delay {
	const every, inAll = 32, 200 * time.Millisecond
	run := l.tested.run
	own := len(slices.DeleteFunc(slices.Clone(run.Goroutines), func(id int) bool { return id != 0 }))
	others := len(run.Goroutines) - own
	long := 3*l.tested.took + time.Millisecond
	switch {
	case others == 0 && n == 0:
		return delay{length: min(3*time.Millisecond, inAll/time.Duration(own))}
	case others == 0 || n%every > 1:
		return delay{}
	case n%every == 0:
		return delay{length: min(long, inAll/time.Duration(own))}
	}
	return delay{others: true, length: min(long, max(inAll/time.Duration(others), time.Millisecond))}
}

// preserving leaves the row's input and its stubs' results as they were before body.
func (l *lesson) preserving(body func()) {
	defer l.tested.saved.Now().Restore()
	body()
}

// repeat adds one run, unless it fails: it then met something that an earlier one left behind.
func (l *lesson) repeat(t *testing.T, d delay) {
	t.Helper()
	if l.stuck {
		return
	}
	rec := newRecording(l.tested.name, golden.Repeated, l.tested.bubble)
	if rec.delay = d; d.length > 0 {
		rec.run.Origin = golden.Delayed
	}
	l.tested.saved.Restore()
	limit := patience + 10*l.tested.took
	if rec.bubble {
		limit = 0
	}
	var passed bool
	deadlock := inBubble(t, rec.bubble, "", func(t *testing.T) {
		var ended bool
		passed, ended = silently(t, l.t.Name(), limit, func(t automock.TB) { l.again(t, rec) })
		l.stuck = !ended
	})
	if deadlock != nil {
		l.stuck = true
	} else if passed && rec.finished {
		l.runs = append(l.runs, rec.run)
	}
}
