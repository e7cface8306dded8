package suspect

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/mockrig/mockrig/internal/failure/flow"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/timeline"
)

// consequence returns a sentence on how the value that was traced led to the symptom, or "" if nothing shows that it
// did. The value appeared at the event with this index. If loosely, it is enough that it went into something that
// was wrong, even if it did not leave that empty.
func (q *inquiry) consequence(t *flow.Trace, index int, loosely bool) string {
	switch {
	case q.Kind == panicked:
		return q.panickedOn(t)
	case q.isMissing():
		return q.prevented(t, index, loosely)
	case q.Kind == Unwanted:
		return q.permitted(t, index)
	case t.Stop != nil && q.isWrongToStop(t):
		return stopped(t.Stop)
	case q.Kind == Errored:
		return ""
	}
	for _, b := range t.Skips {
		if q.namesWantedError(b.Skipped) && !q.namesWantedError(b.Taken) || q.Kind == Unknown && q.skipsOwnStub(b) {
			return skipped(b)
		}
	}
	for _, u := range t.Returned {
		if (u.Empty || loosely) && q.isJudged(t.Entry, u) {
			return "That went into " + partOf(u, "the result") + "."
		}
	}
	// The test may have kept an argument, to judge it itself.
	for _, u := range t.Passed {
		if test := q.run.Test; q.Kind == Unknown && u.Mocked && u.Empty && (u.Field != "" || test.ReadsArgs(u.Name)) && concerns(u, test.Wanted) {
			return fmt.Sprintf("That went into %s at %s.", partOf(u, "the call of "+u.Name), u.From)
		}
	}
	return ""
}

func stopped(b *flow.Branch) string {
	return fmt.Sprintf("The code stopped on that at %s: %s.", b.At, timeline.Squeeze(b.Condition, 70))
}

func skipped(b flow.Branch) string {
	return fmt.Sprintf("So the code skipped what depends on it at %s: %s.", b.At, timeline.Squeeze(b.Condition, 70))
}

func partOf(u flow.Use, whole string) string {
	if u.Field == "" {
		return whole
	}
	return u.Field + ", in " + whole
}

func (q *inquiry) panickedOn(t *flow.Trace) string {
	for depth, at := range q.panicAt {
		passed := slices.ContainsFunc(t.Passed, func(u flow.Use) bool { return u.Empty && u.Covers(at) && u.Opaque })
		field, hazard := t.Hazards[at]
		switch hazard = hazard && (depth == 0 || !flow.InTest(at)); {
		case hazard && field != "":
			return fmt.Sprintf("The code panicked at %s, since %s is empty in that.", at, field)
		case hazard || passed && !flow.InTest(at):
			return fmt.Sprintf("The code panicked on that at %s.", at)
		}
	}
	return ""
}

// isWrongToStop reports whether the test wanted something else than the code gave when it stopped.
func (q *inquiry) isWrongToStop(t *flow.Trace) bool {
	switch test := q.run.Test; {
	case q.Kind == WrongError && t.Fails:
		return !sameWords(q.wanted, q.run.Error)
	case q.Kind != Unknown:
		return t.Fails == (q.Kind == Errored)
	case t.Fails:
		return test.IsRead() && !q.expects(t.Stop)
	case t.Mute && test.Judges:
		// A handler tells the test through a recorder, by a status that the code names too.
		return test.Prefers(t.Stop.Skipped, t.Stop.Taken) && !test.Prefers(t.Stop.Taken, t.Stop.Skipped)
	default:
		return test.WantsError || test.LooksAt(t.Entry, 0) || test.IsSilent()
	}
}

// sameWords reports whether most words of a wanted error are in the one that came: then it is the right error, reworded.
func sameWords(wanted, got string) bool {
	words := func(text string) []string { return strings.FieldsFunc(strings.ToLower(text), notInName) }
	want := slices.DeleteFunc(words(wanted), func(word string) bool { return word == "want" || word == "error" })
	lacking := slices.DeleteFunc(slices.Clone(want), func(word string) bool { return slices.Contains(words(got), word) })
	return 2*len(lacking) < len(want)
}

// expects reports whether the test may want the error with which the code stopped.
func (q *inquiry) expects(stop *flow.Branch) bool {
	test := q.run.Test
	return test.WantsError && (q.namesWantedError(stop.Taken) || !test.WantsNoError && !q.namesWantedError(stop.Skipped))
}

// namesWantedError reports whether some code makes the error that the test wants.
func (q *inquiry) namesWantedError(code flow.Words) bool {
	if q.Kind == NoError || q.Kind == WrongError {
		return code.Quoted(q.wanted)
	}
	for wanted := range q.run.Test.Errors {
		text, err := strconv.Unquote(wanted)
		if code[wanted] || err == nil && code.Have(text) {
			return true
		}
	}
	return false
}

// skipsOwnStub reports whether the branch skipped a call that the test itself stubbed, and so meant to happen.
func (q *inquiry) skipsOwnStub(b flow.Branch) bool {
	return slices.ContainsFunc(q.setting.Stubs, func(s Stub) bool {
		return !s.Default && b.Skipped[s.Method.Name] && !q.wasCalled(s.Method)
	})
}

// isJudged reports whether the failure is about this part of a result.
func (q *inquiry) isJudged(entry string, u flow.Use) bool {
	if q.Kind == WrongResult {
		return concerns(u, q.differs)
	}
	return q.Kind == Unknown && q.run.Test.LooksAt(entry, u.Index) && concerns(u, q.run.Test.Wanted)
}

// concerns reports whether the fields among the names have the value that was followed.
func concerns(u flow.Use, names flow.Words) bool {
	if u.Field != "" {
		return names[u.Field] && (len(u.Intact) == 0 || !names[u.Field+"."] ||
			slices.ContainsFunc(u.Intact, func(field string) bool { return names[u.Field+"."+field] }))
	}
	return len(u.Intact) == 0 || slices.ContainsFunc(u.Intact, func(field string) bool { return names[field] })
}

// prevented is [inquiry.consequence] for an event that is missing.
func (q *inquiry) prevented(t *flow.Trace, index int, loosely bool) string {
	nearly := -1
	if q.Query != nil {
		nearly = q.Query.Closest(q.events)
	}
	for _, u := range t.Passed {
		if nearly > index && (u.Empty || loosely) && u.Covers(q.events[nearly].Where().Location()) && q.differsIn(nearly, u) {
			return fmt.Sprintf("That went into %s at %s.", partOf(u, "the closest "+string(q.Query.Kind())), q.events[nearly].Where())
		}
	}
	if t.Stop != nil && (q.isSoughtIn(t.Stop.Skipped) || t.Fails && nearly < index && !q.isSoughtIn(t.Stop.Taken) && !q.run.Test.WantsError) {
		return stopped(t.Stop)
	}
	// A call with the wrong arguments says more than one that was skipped.
	for _, b := range t.Skips {
		if q.isSoughtIn(b.Skipped) && !q.isSoughtIn(b.Taken) && (nearly < 0 || q.sought() == "") {
			return skipped(b)
		}
	}
	return ""
}

// differsIn reports whether an event fails to fit the check in the argument that a value went into.
func (q *inquiry) differsIn(event int, u flow.Use) bool {
	if call, ok := q.events[event].(*journal.Call); ok {
		return (u.Name == call.Method.Name || call.Method.Name == "" || strings.HasPrefix(u.Name, call.Method.Name)) &&
			q.Query.DiffersIn(call, u.Index) && concerns(u, q.differs)
	}
	return slices.ContainsFunc(linesLed(strings.Join(q.Query.Diff(q.events[event]), "\n"), "+"), func(line string) bool {
		parts := strings.FieldsFunc(line, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("(,)", r) })
		return slices.Contains([]string{"0", "0s", `""`, "false", "nil"}, parts[len(parts)-1])
	})
}

// isSoughtIn reports whether some code would cause the event that the check looked for.
func (q *inquiry) isSoughtIn(code flow.Words) bool {
	if name := q.sought(); name != "" {
		return code[name] || code[name+"Context"]
	}
	if m := q.method(); m != nil { // a func, which the code calls by the name of a field
		for word := range code {
			if strings.EqualFold(word, m.Owner.Name()) {
				return true
			}
		}
		return false
	}
	return code.Quoted(q.wanted)
}

// permitted is [inquiry.consequence] for an event that should not have happened.
func (q *inquiry) permitted(t *flow.Trace, index int) string {
	if len(q.Events) == 0 || q.Events[len(q.Events)-1] <= index {
		return ""
	}
	// Any check that a default answer passes lets all the later code run. So it counts only if it is the last.
	last := q.Events[0] > index && !slices.ContainsFunc(q.events[index+1:q.Events[0]], isCall) &&
		!slices.ContainsFunc(q.setting.Stubs, func(s Stub) bool {
			return !s.Default && s.Matched && q.run.Test.Has(s.Site.Location())
		})
	branches := t.Skips
	if t.Stop != nil {
		branches = append(branches, *t.Stop)
	}
	for _, b := range branches {
		if q.isSoughtIn(b.Taken) && !q.isSoughtIn(b.Skipped) || b.Guards && (last || q.namesWantedError(b.Skipped)) {
			return fmt.Sprintf("The code chose its way by that at %s: %s.", b.At, timeline.Squeeze(b.Condition, 70))
		}
	}
	return ""
}

func guards(b flow.Branch) bool { return b.Guards }
