// Package assertions checks what the code under test did: the calls it made to mocks, what it logged,
// traced and measured, and the HTTP requests it sent.
//
// Like testify's assert, each check reports with Errorf and returns whether it held. A failure shows
// the closest event, with a diff, and the timeline. A check that could never fail, or never hold, is
// reported as a misuse, with the remedy.
//
// [Called], [Logged], [Traced], [Measured] and [Requested] each check one thing. [Times], [Never], [InOrder],
// [Only], [Exactly] and [Eventually] take patterns from package [github.com/mockrig/mockrig/assertions/event], which may
// mix kinds of event. [Golden] checks the whole timeline.
//
// Matching has three outcomes: an event fits, it differs, or the kit cannot tell. A check that something did
// not happen holds only if every event differs, and is a misuse if the kit cannot tell.
//
// Attributes are given as key, value pairs. The event may have others. A key in a group is spelt
// "group.key". Values are matched as a mock's arguments are, and numbers by value, whatever their type.
// A message, name, URL or value may be a matcher.
package assertions

import "github.com/mockrig/mockrig/internal/record/journal"

// TB is the part of testing.TB that a check needs.
type TB interface {
	Helper()
	Errorf(format string, args ...any)
}

// A Source is what a check reads: an *automock.Container or a *fakes.Recorder. No other type can be one.
type Source interface{ journal.Source }
