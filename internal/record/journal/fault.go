package journal

import (
	"strconv"

	"github.com/mockrig/mockrig/internal/failure/site"
)

// An Answer is a fault that is more than an error: the call must return these results.
type Answer []any

func (Answer) Error() string { return "injected answer" }

// A Status is a fault of a request: it must be answered with this status, and an empty body.
type Status int

func (s Status) Error() string { return "injected status " + strconv.Itoa(int(s)) }

// An EndOfRows is the moment when the code under test reads past the last row that a query gave it. It can
// fail, but is not on the timeline.
type EndOfRows struct{ Query *Call }

// Where returns the line of the query.
func (e EndOfRows) Where() site.Site { return e.Query.Site }
