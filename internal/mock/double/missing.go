package double

import (
	"cmp"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/value/mockid"
	"github.com/mockrig/mockrig/internal/value/show"
)

// Finish fails the test for each expectation that was not met.
func (r *Group) Finish() {
	if g := r.reporter.Load(); g != nil && g.used.Load() {
		g.finish()
		g.reportMissing()
	}
}

// reportMissing prints outside gomock's lock, since a matcher's String is the user's code, and in the
// order of the source, since gomock's is that of a map.
func (g *reporter) reportMissing() {
	g.mu.Lock()
	missing, known := g.missing, slices.Clone(g.known)
	g.missing = nil
	g.mu.Unlock()
	for _, f := range g.group.adopted() {
		known = append(known, &f.expectations)
	}

	var failures []*report.Failure
	for _, call := range missing {
		if f := missingCall(call, known); f != nil {
			failures = append(failures, f)
		}
	}
	slices.SortFunc(failures, func(a, b *report.Failure) int {
		return cmp.Or(cmp.Compare(a.At.File, b.At.File), cmp.Compare(a.At.Line, b.At.Line), cmp.Compare(a.What, b.What))
	})
	for _, f := range failures {
		g.group.Guard.Fail(f)
	}
}

// missingCall rewords gomock's description of a call. gomock offers only that text, so the parts are
// read from the call's fields; if a later gomock has others, its text is shown as it is. It returns nil for
// a call that is excused.
func missingCall(call *gomock.Call, known []*expectations) *report.Failure {
	text := describe(call)
	fields := reflect.ValueOf(call).Elem()
	receiver, name, origin := fields.FieldByName("receiver"), fields.FieldByName("method"), fields.FieldByName("origin")
	made, least := fields.FieldByName("numCalls"), fields.FieldByName("minCalls")
	if receiver.Kind() != reflect.Interface || receiver.Elem().Kind() != reflect.Pointer ||
		name.Kind() != reflect.String || origin.Kind() != reflect.String || !made.CanInt() || !least.CanInt() {
		return report.Failf("missing call(s) to %s", text)
	}
	receiver = receiver.Elem()
	args := strings.TrimSuffix(strings.TrimPrefix(text, receiver.Type().String()+"."+name.String()), " "+origin.String())
	called := strings.TrimSuffix(strings.TrimPrefix(mockid.Name(receiver.Type()), "mock("), ")")
	for _, e := range known {
		switch a := e.on(name.String()); {
		case reflect.ValueOf(e.receiver).Pointer() != receiver.Pointer():
		case a.excused && !a.firm:
			return nil
		case e.owner != nil:
			called = method.ShortName(e.owner)
		}
	}
	if name.String() != "" {
		called += "." + name.String()
	}
	f := report.Failf("missing call(s) to %s%s: expected %d, got %d", called, show.Text(args), least.Int(), made.Int()).
		Linef("If the call is optional, add AnyTimes, or use automock.When.")
	f.At = parseOrigin(origin.String())
	return f
}

func describe(call *gomock.Call) (text string) {
	defer func() {
		if value := recover(); value != nil {
			text = "(a matcher's String panicked: " + show.Message(value) + ")"
		}
	}()
	return call.String()
}

func parseOrigin(origin string) site.Location {
	colon := strings.LastIndex(origin, ":")
	line, err := strconv.Atoi(origin[colon+1:])
	if colon < 0 || err != nil {
		return site.Location{}
	}
	return site.Location{File: origin[:colon], Line: line}
}

var folders = regexp.MustCompile(`(call at |\[|\) )[^\[\]()\n]*/([^/\n]+\.go:\d+)`)

var mockNames = regexp.MustCompile(`\*(?:mock\(\w+\.(\w+)\)|\w+\.Mock(\w+))\.`)

// reword cuts the files that gomock names down to their base names, and calls a mock by its interface.
func reword(text string) string {
	text = strings.ReplaceAll(text, "*double.funcReceiver.", "the func")
	return mockNames.ReplaceAllString(folders.ReplaceAllString(text, "$1$2"), "$1$2.")
}

// reasons returns gomock's reasons for rejecting a call, cut down to fit a screen.
func reasons(text string) []string {
	lines := report.Shorten(strings.Split(strings.TrimSpace(text), "\n"), 40)
	for i, line := range lines {
		lines[i] = show.Text(reword(strings.ReplaceAll(line, "\t", "    ")))
	}
	return lines
}
