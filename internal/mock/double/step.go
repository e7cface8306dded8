package double

import "github.com/mockrig/mockrig/internal/failure/report"

// A step is what Invoke or Set does with a call's arguments, before the answer that it joins.
type step interface {
	// take returns why the step fits no argument, ending with the remedy.
	take(c *pending, done *progress) error
}

// progress is what the steps of one answer have done so far.
type progress struct {
	pointer int // the position of the first argument that Set has not passed
	// results are those of the func that Invoke last called.
	results []funcResult
	// stopped is set once that func has returned an error, or has asked for no more.
	stopped bool
	// failed is the error of a constructor that was to make the func's argument. The call returns it.
	failed error
}

func (c *pending) takeSteps(s *Stub, steps []step) progress {
	// The copy keeps c itself off the heap in calls that take no steps.
	call, done := *c, progress{}
	for _, step := range steps {
		if err := step.take(&call, &done); err != nil {
			c.cannotAnswer(s, err)
			break
		}
	}
	return done
}

// cannotAnswer fails the test at the stub's line. The call goes on.
func (c *pending) cannotAnswer(s *Stub, why error) {
	c.fail(func(c *pending) *report.Failure {
		return report.Misusef("this stub cannot answer the call to %s at %s", s.Method, c.record.Site).Linef("%v.", why).Blame(s.Site)
	})
}
