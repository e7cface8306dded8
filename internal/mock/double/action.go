package double

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/mock/proxy"
	"github.com/mockrig/mockrig/internal/value/show"
)

// act answers a call by the actions of the expectation that took it: Return, Do, DoAndReturn and SetArg.
func (c *pending) act(v choice) reply {
	m := c.method
	results, complaint := c.runActions(v)
	if complaint == "" {
		converted, err := convertResults(m.Method, results)
		if err == nil {
			return c.checked(converted, v.taker.location)
		}
		complaint = err.Error()
	}
	remedy := "A func given to Do or DoAndReturn must be a " + method.Signature(m.Type) + "."
	if m.Type.IsVariadic() && slices.Contains(v.args[len(m.In)-1:], nil) && proxy.Available() != nil {
		remedy += "\nIn this build gomock cannot pass it a nil among variadic arguments; automock.When(...).Do can."
	}
	return c.refuse(func(c *pending) *report.Failure {
		f := report.Misusef("this expectation cannot answer the call to %s at %s: %s", m.Method, c.record.Site, complaint).Linef("%s", remedy)
		f.At = v.taker.location()
		return f
	})
}

// runActions returns the results, or else what gomock had against an action. [calledByEngine] knows this
// function by its name.
//
//go:noinline
func (c *pending) runActions(v choice) (results []any, complaint string) {
	defer func() {
		switch value := recover().(type) {
		case nil:
		case rejection:
			complaint = reword(fmt.Sprintf(value.format, value.args...))
		default:
			if panickedInUsersFunc() {
				panic(value) // it is the answer
			}
			complaint = show.Message(value)
		}
	}()
	for i, action := range v.actions {
		// The first is gomock's own, and gives zeros.
		if i == 0 && c.method.custom != nil {
			results = c.method.custom.Default
		} else if given := v.taker.Run(action, v.args); given != nil {
			results = given
		}
	}
	return results, ""
}

// panickedInUsersFunc tells a panic of the func given to Do from one of gomock's reflection. Call it from the
// deferred func that recovers.
func panickedInUsersFunc() bool {
	panicked := false
	for frame := range site.Stack() {
		if entersGomock(frame) {
			break
		}
		if panicked && !inGomock(frame) && !strings.HasPrefix(frame.Function, "reflect.") && !strings.HasPrefix(frame.Function, "runtime.") {
			return true
		}
		panicked = panicked || frame.Function == "runtime.gopanic"
	}
	return false
}
