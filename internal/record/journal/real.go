package journal

import (
	"reflect"

	"github.com/mockrig/mockrig/internal/failure/site"
)

// A RealValue is a value other than a mock that a container handed out.
type RealValue struct {
	Type  reflect.Type // of the slot that got it
	Value reflect.Value
	Site  site.Site // of the option that gave it, if one did
	// ByTest is set if the test asked for it, and no constructor did.
	ByTest bool
	// Apart is set if whatever made it had been given nothing that writes to the journal.
	Apart bool
}

// A RealValuer is a [Mocks] that can list the real values, less the subject.
type RealValuer interface{ RealValues() []RealValue }
