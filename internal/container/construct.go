package container

import (
	"reflect"
	"time"

	"github.com/mockrig/mockrig/internal/container/explain"
	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/mock/proxy"
	"github.com/mockrig/mockrig/internal/record/suspect"
)

// A build is the one call of a constructor that serves every slot. The container's lock guards it.
type build struct {
	builder  uintptr       // the goroutine that is running it, or 0
	finished chan struct{} // made only if another goroutine waits
	results  []reflect.Value
	fault    *fault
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
func (c *Container) construct(s *plan.Slot, args []reflect.Value) (results []reflect.Value, f *fault) {
	if s.Node.Fresh {
		return c.constructAnew(s, args)
	}
	b, results, f := c.claim(s)
	if b == nil {
		return results, f
	}
	defer c.locked(func() {
		if results == nil && f == nil {
			f = &fault{slot: s, cause: explain.Exited(s.Node.Entry)}
		}
		// After a cycle the constructor was not called, and can be once what it needs has been built.
		if b.builder = 0; f == nil || !f.cyclic {
			b.results, b.fault = results, f
		}
		if b.finished != nil {
			close(b.finished)
			b.finished = nil
		}
	})
	return c.run(s, nil)
}

// claim returns the build if the caller is to call the constructor, and otherwise how the call ended.
func (c *Container) claim(s *plan.Slot) (*build, []reflect.Value, *fault) {
	me := proxy.Goroutine()
	c.mu.Lock()
	defer c.mu.Unlock()
	for len(c.builds) <= s.Node.ID {
		c.builds = append(c.builds, new(build))
	}
	b := c.builds[s.Node.ID]
	for b.builder != 0 {
		for at := b; at != nil && at.builder != 0; at = c.waiting[at.builder] {
			if at.builder == me {
				return nil, nil, reentered(s)
			}
		}
		if !c.await(b, me) {
			return nil, nil, &fault{slot: s, cause: explain.Stuck(s.Node.Entry, longestWait()), cyclic: true}
		}
	}
	if b.results != nil || b.fault != nil {
		return nil, b.results, b.fault
	}
	b.builder = me
	return b, nil, nil
}

func reentered(s *plan.Slot) *fault {
	return &fault{slot: s, cause: explain.Reentered(s.Node.Entry), cyclic: true}
}

// longestWait knows a bubble by its clock, which has no monotonic reading.
func longestWait() time.Duration {
	if now := time.Now(); now == now.Round(0) { //nolint:staticcheck // Equal ignores the reading
		return bubblePatience
	}
	return patience
}

// await lets go of the lock until another goroutine has finished with b.
func (c *Container) await(b *build, me uintptr) bool {
	if b.finished == nil {
		b.finished = make(chan struct{})
	}
	if c.waiting == nil {
		c.waiting = map[uintptr]*build{}
	}
	finished, timer := b.finished, time.NewTimer(longestWait())
	c.waiting[me] = b
	c.mu.Unlock()
	defer func() {
		timer.Stop()
		c.mu.Lock()
		delete(c.waiting, me)
	}()
	select {
	case <-finished:
		return true
	case <-timer.C:
		return false
	}
}

func (c *Container) constructAnew(s *plan.Slot, args []reflect.Value) ([]reflect.Value, *fault) {
	count := func(change int) int {
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.running == nil {
			c.running = map[*registry.Entry]int{}
		}
		c.running[s.Node.Entry] += change
		return c.running[s.Node.Entry]
	}
	defer count(-1)
	if count(1) > maxDepth {
		return nil, reentered(s)
	}
	return c.run(s, args)
}

func (c *Container) run(s *plan.Slot, args []reflect.Value) ([]reflect.Value, *fault) {
	e, params := evaluation{from: c.View, args: args}, s.Node.Params
	if s.Node.Entry.Struct {
		return e.standIn(s)
	}
	in := make([]reflect.Value, len(params))
	for i := range params {
		var f *fault
		if in[i], f = e.of(&params[i]); f != nil {
			return nil, f
		}
	}
	return c.call(s.Node.Entry, in, s)
}

// call calls a constructor for s, or a set-up.
func (c *Container) call(e *registry.Entry, in []reflect.Value, s *plan.Slot) (out []reflect.Value, f *fault) {
	defer func() {
		if value := recover(); value != nil {
			out, f = nil, &fault{slot: s, cause: explain.Panicked(e, value), symptom: suspect.Panic()}
		}
	}()
	if e.Value.Type().IsVariadic() {
		out = e.Value.CallSlice(in)
	} else {
		out = e.Value.Call(in)
	}
	if i := e.Sig.Err; i >= 0 && !out[i].IsNil() {
		err := out[i].Interface().(error)
		return nil, &fault{slot: s, cause: explain.Returned(e, err), err: err, symptom: suspect.Symptom{Kind: suspect.Errored, Err: err}}
	}
	var cleanUp func()
	if i := e.Sig.Cleanup; i >= 0 {
		cleanUp = out[i].Interface().(func())
	}
	c.called(e, cleanUp)
	return out, nil
}
