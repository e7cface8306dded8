package double

import (
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// A Custom is what sets apart a method that a fake calls on behalf of the code under test. No field is nil.
type Custom struct {
	// Default is the default answer.
	Default []any
	// Site returns the line to blame for a call that was made at the given one.
	Site func(site.Site) site.Site
	// Recorded is told of each call, on its goroutine, before it is answered.
	Recorded func(*journal.Journal, *journal.Call)
	// Check returns why the results are a misuse, ending with the remedy.
	Check func(results []any) error
}

// customs is written only while packages are initialised.
var customs = map[*method.Method]*Custom{}

// Customize applies c to every mock's m. Call it only from an init func.
func Customize(m *method.Method, c *Custom) { customs[m] = c }
