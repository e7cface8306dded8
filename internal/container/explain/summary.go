package explain

import (
	"slices"

	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/suspect"
	"github.com/mockrig/mockrig/internal/record/timeline"
)

// Overflow is for the first event that the journal had no room for. No lock must be held.
func Overflow(j *journal.Journal, e journal.Event) *report.Failure {
	what := report.Count(j.Limit(), "event")
	if j.Copies.Overdrawn() {
		what = "all the memory that it may take"
	}
	f := report.Failf("the timeline has reached its limit, %s", what).
		Linef("If an endless loop is the cause, stub the answer that ends it. The last event was %s.", timeline.Short(e)).
		Linef("If the test needs more, raise automock.Limit, or use automock.NoRecording.").Blame(e.Where())
	return suspect.Explain(f, j, suspect.Runaway())
}

// Summary is what a failed test is shown of its container, or nil if there is nothing to show.
func Summary(wiring []string, j *journal.Journal) *report.Failure {
	var events []string
	if !j.Shown() {
		events = timeline.LinesOf(j, j.Events(), suspect.Focus(j))
	}
	switch {
	case len(events) > 0:
		return report.Titled("Timeline:", events...).Section("Wiring:", wiring...)
	case len(wiring) > 0:
		return report.Titled("Wiring:", wiring...)
	}
	return nil
}

// Misnamed returns the names given to At that fit no slot, those in Defaults too.
func (x *Explainer) Misnamed() (all []suspect.Misnamed) {
	for _, at := range x.Plan.Scopes {
		if slots := x.Plan.PossibleSlots(); !namesAny(at.Scope, slots) && namesAny(at.Scope.Outer, slots) {
			near, _ := nearestSlot(at.Scope, slots)
			all = append(all, suspect.Misnamed{Scope: at.Scope.String(), Nearest: near, Site: at.Site, Default: at.Default})
		}
	}
	return all
}

// Zeros returns the constructors' parameters that got nothing, and such fields of structs and stand-ins.
func (x *Explainer) Zeros() (all []suspect.Zero) {
	for _, s := range x.Plan.Slots() {
		if s.Role != plan.Param || s.Consumer.Entry.Struct {
			continue
		}
		z := suspect.Zero{Constructor: s.Consumer.Entry.Func().At, Index: s.Index, Name: s.FullName(), Type: s.Type}
		if isBlank(*s) {
			all = append(all, z)
			continue
		}
		fields := s.Parts
		if s.Source == plan.StandIn {
			fields, z.StandIn = s.Node.Params, s.Type.Elem()
		}
		for _, field := range fields {
			if field.Role == plan.Field && isBlank(field) {
				z.Field, z.Name, z.Type = field.Name, field.FullName(), field.Type
				all = append(all, z)
			}
		}
	}
	return all
}

func isBlank(s plan.Slot) bool {
	return s.Source == plan.Zero || (s.Source == plan.NewStruct || s.Source == plan.Collection) &&
		!slices.ContainsFunc(s.Parts, func(part plan.Slot) bool { return !isBlank(part) })
}
