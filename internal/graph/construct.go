package graph

import (
	"reflect"
	"time"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/proxy"
)

// A build is the one call of a constructor that serves every slot. The container's lock guards it.
type build struct {
	started, done bool
	builder       uintptr       // the goroutine
	finished      chan struct{} // made only if another goroutine waits
	results       []reflect.Value
	failure       *problem
}

type cleanup struct {
	of  *reg
	run func()
}

const (
	// patience ends the one deadlock that cannot be seen: a constructor waits for a goroutine that
	// needs what the constructor makes.
	patience = 20 * time.Second
	// bubblePatience is for a synctest bubble, where a constructor may sleep for as long as it likes.
	bubblePatience = 24 * time.Hour
	// maxDepth ends a constructor that calls its own factory, well before the stack overflows.
	maxDepth = 10_000
)

// construct returns the results of the slot's constructor.
func (g *Graph) construct(s *slot, args []reflect.Value) (results []reflect.Value, p *problem) {
	n := s.node
	if n.fresh {
		return g.constructAnew(s, args)
	}
	if mine, p := g.claim(s); !mine {
		if p != nil {
			return nil, p
		}
		return n.results, n.failure
	}
	defer func() {
		if results == nil && p == nil {
			p = exited(s, n.reg)
		}
		g.mu.Lock()
		defer g.mu.Unlock()
		n.done, n.results, n.failure = true, results, p
		if p != nil && p.kind == cycleProblem {
			// The constructor was not called, and can be once what it needs has been built.
			n.started, n.done, n.failure = false, false, nil
		}
		if n.finished != nil {
			close(n.finished)
			n.finished = nil
		}
	}()
	return g.run(s, nil)
}

// claim reports whether the caller is to call the constructor. If not, and there is no problem, it was called.
func (g *Graph) claim(s *slot) (bool, *problem) {
	n, me := s.node, proxy.Goroutine()
	g.mu.Lock()
	defer g.mu.Unlock()
	for n.started && !n.done {
		for at := n; at != nil && at.started && !at.done; at = g.waiting[at.builder] {
			if at.builder == me {
				return false, reentered(s)
			}
		}
		if !g.await(n, me) {
			return false, stuck(s)
		}
	}
	if n.done {
		return false, nil
	}
	n.started, n.builder = true, me
	return true, nil
}

// longestWait knows a bubble by its clock, which has no monotonic reading.
func longestWait() time.Duration {
	if now := time.Now(); now == now.Round(0) { //nolint:staticcheck // Equal ignores the reading
		return bubblePatience
	}
	return patience
}

// await lets go of the lock until another goroutine has finished with n.
func (g *Graph) await(n *node, me uintptr) bool {
	if n.finished == nil {
		n.finished = make(chan struct{})
	}
	if g.waiting == nil {
		g.waiting = map[uintptr]*node{}
	}
	finished, timer := n.finished, time.NewTimer(longestWait())
	g.waiting[me] = n
	g.mu.Unlock()
	defer func() {
		timer.Stop()
		g.mu.Lock()
		delete(g.waiting, me)
	}()
	select {
	case <-finished:
		return true
	case <-timer.C:
		return false
	}
}

func (g *Graph) constructAnew(s *slot, args []reflect.Value) ([]reflect.Value, *problem) {
	count := func(change int) int {
		g.mu.Lock()
		defer g.mu.Unlock()
		state := g.stateOf(s.node.reg)
		state.running += change
		return state.running
	}
	defer count(-1)
	if count(1) > maxDepth {
		return nil, reentered(s)
	}
	return g.run(s, args)
}

func (g *Graph) run(s *slot, args []reflect.Value) ([]reflect.Value, *problem) {
	n := s.node
	e := evaluation{from: g.View(), args: args}
	in := make([]reflect.Value, len(n.params))
	for i := range n.params {
		var p *problem
		if in[i], p = e.of(&n.params[i]); p != nil {
			return nil, p
		}
	}
	return g.call(n.reg, in, s)
}

// call calls a constructor for s, or a set-up.
func (g *Graph) call(r *reg, in []reflect.Value, s *slot) (out []reflect.Value, p *problem) {
	defer func() {
		if value := recover(); value != nil {
			out, p = nil, panicked(s, r, value, site.OfPanic())
		}
	}()
	if r.value.Type().IsVariadic() {
		out = r.value.CallSlice(in)
	} else {
		out = r.value.Call(in)
	}
	if i := r.sig.err; i >= 0 && !out[i].IsNil() {
		return nil, failed(s, r, out[i].Interface().(error))
	}
	if i := r.sig.cleanup; i >= 0 && !out[i].IsNil() {
		g.mu.Lock()
		defer g.mu.Unlock()
		g.cleanups = append(g.cleanups, cleanup{r, out[i].Interface().(func())})
	}
	return out, nil
}
