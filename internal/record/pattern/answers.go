package pattern

import (
	"reflect"

	"github.com/mockrig/mockrig/internal/record/journal"
)

// answers implements match.Answers. It reads the journal once, and only if a look-alike turns up.
type answers struct {
	journal  *journal.Journal
	pointers map[any]bool
}

func (a *answers) Gave(pointer any) bool {
	if a.pointers != nil {
		return a.pointers[pointer]
	}
	a.pointers = map[any]bool{}
	for _, e := range a.journal.Events() {
		call, ok := e.(*journal.Call)
		if !ok || call.Outcome() == nil || call.Outcome().By != journal.ByStub && call.Outcome().By != journal.ByExpectation {
			continue
		}
		for _, result := range call.Outcome().Results {
			if reflect.ValueOf(result).Kind() == reflect.Pointer {
				a.pointers[result] = true
			}
		}
	}
	return a.pointers[pointer]
}
