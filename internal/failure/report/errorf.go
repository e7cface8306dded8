package report

import "testing"

// errorf and logf are for a text that starts with the line to blame. Package testing puts the line of the call before
// any text, so the calls are given one that nobody will take for a file. That holds to the end of this file.

//line mockrig:1
func errorf(t testing.TB, text string) { t.Errorf("%s", text) }

//line mockrig:1
func logf(t testing.TB, text string) { t.Logf("%s", text) }
