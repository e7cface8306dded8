package dropped

import (
	"fmt"

	"github.com/mockrig/mockrig/internal/record/journal"
)

// Cause words a call that [Calls] returned as the cause of some other failure: what happened, and the remedy.
func Cause(call *journal.Call) [2]string {
	return [2]string{
		fmt.Sprintf("%s was not stubbed, so the func that it was given at %s never ran.", call.Method, call.Site),
		fmt.Sprintf("To run it, add automock.When(%s).%s.", call.Method.Expression(), remedy(call)),
	}
}
