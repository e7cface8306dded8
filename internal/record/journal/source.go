package journal

import (
	"reflect"

	"github.com/mockrig/mockrig/internal/mock/method"
)

// Mocks is what a check may ask of a container, or of a view of it from some slots.
type Mocks interface {
	// Select returns the test for whether a call was made to one of the mocks that a check on m
	// addresses; the caller compares the method, with Method.Same. The test also fits mocks made
	// later. An error is a *report.Failure that says why the check could never fail or never hold.
	Select(m *method.Method) (func(Mock) bool, error)
	// Unseen returns a *report.Failure if a call to m could have gone past the mocks that Select addresses,
	// so that the absence of one proves nothing.
	Unseen(m *method.Method) error
	// Reached returns each type that a slot or Get was given, and whether it was given a mock.
	Reached() map[reflect.Type]bool
}

// A Handle is a way into a journal. Embedding it, under an unexported alias, makes a public type a
// [Source] without adding an exported name to it.
type Handle struct {
	// These are a *Journal and its Mocks. If the types were named here, the compiler would build every generic
	// type that they lead to once more in each test package.
	journal, view any
}

// NewHandle returns a handle on j. If view is nil, checks see all of the owner's mocks.
func NewHandle(j *Journal, view Mocks) Handle { return Handle{j, view} }

func (h Handle) source() Handle { return h }

// A Source is a container or a recorder.
type Source interface{ source() Handle }

// Open returns the journal behind src, and its mocks. The journal is nil for a nil or zero source,
// and the mocks are nil for a recorder that stands alone.
func Open(src Source) (*Journal, Mocks) {
	if v := reflect.ValueOf(src); src == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		return nil, nil
	}
	h := src.source()
	j, _ := h.journal.(*Journal)
	if view, ok := h.view.(Mocks); ok || j == nil || j.owner == nil {
		return j, view
	}
	return j, j.owner
}
