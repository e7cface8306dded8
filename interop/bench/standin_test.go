package bench

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/interop/bench/subject"
)

// A container makes one stand-in of a type, so each of these is a type of its own for each Place.
//
//nolint:unused // the container fills the fields
type (
	// A worker needs the mock that all stand-ins share, and its lead, which closes a cycle.
	worker[Place, Rank any] struct {
		doer  subject.Doer
		cache map[string]int
		lead  *lead[Place]
	}

	// A lead and its workers are ten stand-ins.
	lead[Place any] struct {
		doer subject.Doer
		a    *worker[Place, [1]int]
		b    *worker[Place, [2]int]
		c    *worker[Place, [3]int]
		d    *worker[Place, [4]int]
		e    *worker[Place, [5]int]
		f    *worker[Place, [6]int]
		g    *worker[Place, [7]int]
		h    *worker[Place, [8]int]
		i    *worker[Place, [9]int]
	}

	hundred[Place any] struct {
		a *lead[[0]Place]
		b *lead[[1]Place]
		c *lead[[2]Place]
		d *lead[[3]Place]
		e *lead[[4]Place]
		f *lead[[5]Place]
		g *lead[[6]Place]
		h *lead[[7]Place]
		i *lead[[8]Place]
		j *lead[[9]Place]
	}

	thousand struct {
		a hundred[[0]int]
		b hundred[[1]int]
		c hundred[[2]int]
		d hundred[[3]int]
		e hundred[[4]int]
		f hundred[[5]int]
		g hundred[[6]int]
		h hundred[[7]int]
		i hundred[[8]int]
		j hundred[[9]int]
	}
)

// Each graph is built with one stub, and returns the mock of the stand-in that is made last.
var graphs = []struct {
	standIns int
	build    func(*reusable) (subject.Doer, *automock.Container)
}{
	{100, func(t *reusable) (subject.Doer, *automock.Container) {
		s, c := automock.Build[*hundred[int]](t, automock.Struct[hundred[int]], automock.When(subject.Doer.Do, key).Return(answer, nil))
		return s.j.i.doer, c
	}},
	{1000, func(t *reusable) (subject.Doer, *automock.Container) {
		s, c := automock.Build[*thousand](t, automock.Struct[thousand], automock.When(subject.Doer.Do, key).Return(answer, nil))
		return s.j.j.i.doer, c
	}},
}

func BenchmarkWholeTestByStandIns(b *testing.B) {
	for _, graph := range graphs {
		b.Run(fmt.Sprintf("stand-ins=%d", graph.standIns), func(b *testing.B) {
			t := newReusable(b)
			for b.Loop() {
				doer, _ := graph.build(t)
				call(t, doer, 1, answer)
				t.end()
			}
			reportPer(b, graph.standIns, "stand-in")
		})
	}
}

func TestTheGraphsHaveTheStandInsTheyAreNamedFor(t *testing.T) {
	for _, graph := range graphs {
		test := newReusable(t)
		doer, c := graph.build(test)
		call(test, doer, 1, answer)
		assert.Equal(t, graph.standIns, strings.Count(c.Wiring(), "stand-in"))
		test.end()
	}
}
