package suspect

import (
	"reflect"
	"slices"
	"strings"
	"unicode"

	"github.com/mockrig/mockrig/internal/failure/flow"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/timeline"
	"github.com/mockrig/mockrig/internal/value/show"
)

// An inquiry is the search for the cause of one failure.
type inquiry struct {
	Symptom
	setting Setting
	journal *journal.Journal
	events  []journal.Event
	answers []*answer // the latest first
	run     flow.Run
	panicAt []site.Location // innermost first

	wanted  string     // the lines of the failure that say what was wanted
	differs flow.Words // the names in the lines of its diff
}

// An answer is a call that returned, or a request that was answered.
type answer struct {
	index   int
	call    *journal.Call // nil for a request
	outcome *journal.Outcome
	stub    *Stub // that gave it, or nil
}

// linesLed returns the lines of a text that begin with one of the words, less their indent.
func linesLed(text string, words ...string) (lines []string) {
	for line := range strings.Lines(text) {
		if fields := strings.Fields(line); len(fields) > 1 && slices.Contains(words, fields[0]) {
			lines = append(lines, strings.TrimSpace(line))
		}
	}
	return lines
}

func notInName(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }

func newInquiry(j *journal.Journal, events []journal.Event, s Symptom, failure string) *inquiry {
	q := &inquiry{Symptom: s, journal: j, events: events, differs: flow.Words{}}
	if c, ok := j.Owner().(Container); ok {
		q.setting = c.Setting(s.stack)
	}
	if q.wanted = strings.Join(linesLed(failure, "want:", "-"), "\n"); s.Query != nil {
		q.wanted = s.Query.String()
	}
	for _, name := range strings.FieldsFunc(strings.Join(linesLed(failure, "-", "+"), "\n"), notInName) {
		q.differs[name] = true
	}
	if s.stack != nil {
		q.panicAt = site.UsersLines(site.Panicked(s.stack))
	}
	test := flow.ReadTest(nameOf(q.setting.Test), q.setting.At.Location(), s.failedAt)
	q.run = flow.Run{Test: test, IsMocked: q.isMocked, Budget: &flow.Budget{}}
	q.run.Failed = s.Kind == Unknown && test.WantsNoError && !test.WantsError && !test.Judges
	if s.Err != nil {
		q.run.Error, _ = show.TextOf(s.Err)
	}
	q.collectAnswers()
	return q
}

// collectAnswers keeps the work small however long the timeline is: of its end, it takes a few from each line of code.
func (q *inquiry) collectAnswers() {
	const furthest, most, ofOneLine = 5000, 60, 3
	taken := map[site.Site]int{}
	for i := len(q.events) - 1; i >= max(0, len(q.events)-furthest) && len(q.answers) < most; i-- {
		a := &answer{index: i}
		switch e := q.events[i].(type) {
		case *journal.Call:
			a.call, a.outcome = e, e.Outcome()
			a.stub = q.stubOf(a.outcome)
		case *journal.Request:
			if reply := e.Reply(); reply != nil && reply.Default {
				a.outcome = &journal.Outcome{}
			}
		}
		if at := q.events[i].Where(); a.outcome != nil && !a.outcome.Panicked && taken[at] < ofOneLine {
			taken[at]++
			q.answers = append(q.answers, a)
		}
	}
}

func (q *inquiry) isMocked(name string) bool {
	return slices.ContainsFunc(q.setting.Mocked, func(t reflect.Type) bool { return method.SetOf(t).Named(name) != nil })
}

func (a *answer) byDefault() bool { return a.outcome.By == journal.ByDefault }

// err returns the error that the call gave, or nil.
func (a *answer) err() error {
	if a.call == nil || a.call.Method.Error < 0 {
		return nil
	}
	err, _ := a.outcome.Results[a.call.Method.Error].(error)
	return err
}

// defaultResults reports whether nothing chose the results. A stub need not.
func (a *answer) defaultResults() bool { return a.byDefault() || a.stub != nil && !a.stub.Returns }

// values returns the positions of the results that are data: no error, and of default results, none that works.
func (a *answer) values() (positions []int) {
	for i, result := range a.outcome.Results {
		t := a.call.Method.Out[i]
		if i != a.call.Method.Error && (!a.defaultResults() || !method.Mockable(t) && flow.IsEmpty(reflect.ValueOf(result))) {
			positions = append(positions, i)
		}
	}
	return positions
}

// blanks returns the positions of the arguments that the call may have been meant to use, and left alone: a pointer to
// a zero value, or a func.
func (a *answer) blanks() (positions []int) {
	if a.call == nil || a.err() != nil || !a.byDefault() && (a.stub == nil || a.stub.UsesArguments) {
		return nil
	}
	for i, arg := range a.call.Args {
		v := reflect.ValueOf(arg)
		if i != a.call.Method.Context && (v.Kind() == reflect.Pointer && !v.IsNil() && v.Elem().IsZero() || slices.Contains(a.call.Method.Funcs, i)) {
			positions = append(positions, i)
		}
	}
	return positions
}

// emptyValues is [answer.values] for default results, and nil for any others.
func (a *answer) emptyValues() []int { return a.only(a.defaultResults(), a.values()...) }

// gave returns the results at these positions, as text.
func (a *answer) gave(positions []int) string {
	return show.List(len(positions), func(i int) string { return timeline.Value(a.outcome.Results[positions[i]]) })
}

// source says what arranged the answer.
func (a *answer) source() string {
	if a.outcome.Stub != nil {
		return "the stub at " + a.outcome.Stub.String()
	}
	return "an expectation"
}

func (q *inquiry) name(a *answer) string { return timeline.Short(q.events[a.index]) }

// follow returns what became of some of an answer's results, or nil if the source does not show that.
func (q *inquiry) follow(a *answer, results []int) *flow.Trace {
	run := q.run
	run.Later = q.stepsFrom(a.index+1, q.events[a.index].Where())
	return flow.OfResults(stepOf(q.events[a.index]), results, a.blanks(), run)
}

// stepsFrom returns the steps from an event on, up to the next time round a loop that has the site in it.
func (q *inquiry) stepsFrom(first int, until site.Site) (steps []flow.Step) {
	const most = 100
	for _, e := range q.events[first:min(len(q.events), first+most)] {
		if e.Where() == until && until != (site.Site{}) {
			break
		}
		steps = append(steps, stepOf(e))
	}
	return steps
}

func stepOf(e journal.Event) flow.Step {
	step := flow.Step{At: e.Where().Callers()}
	if call, ok := e.(*journal.Call); ok && call.Outcome() != nil {
		step.Name, step.Results = call.Method.Name, []reflect.Value{}
		for i, result := range call.Outcome().Results {
			v := reflect.New(call.Method.Out[i]).Elem()
			v.Set(method.Typed(result, v.Type()))
			step.Results = append(step.Results, v)
		}
		// What database/sql returns is not what the mock behind it did.
		if strings.HasSuffix(call.Method.Owner.PkgPath(), "mockrig/fakes") && call.Method.Name == "Query" {
			step.Results = nil
		}
	}
	return step
}

// stubOf returns the stub that gave an outcome, or nil.
func (q *inquiry) stubOf(o *journal.Outcome) *Stub {
	for i, s := range q.setting.Stubs {
		if o != nil && o.Stub != nil && s.Site == *o.Stub {
			return &q.setting.Stubs[i]
		}
	}
	return nil
}

// wasCalled reports whether a method was called, on any mock.
func (q *inquiry) wasCalled(m *method.Method) bool {
	return q.happenedAfter(-1, func(e journal.Event) bool {
		call, ok := e.(*journal.Call)
		return ok && call.Method.Same(m)
	})
}

// happenedAfter reports whether there is an event after the ith that is true of.
func (q *inquiry) happenedAfter(i int, is func(journal.Event) bool) bool {
	return slices.ContainsFunc(q.events[i+1:], is)
}

func isCall(e journal.Event) bool {
	_, call := e.(*journal.Call)
	_, request := e.(*journal.Request)
	return call || request
}
