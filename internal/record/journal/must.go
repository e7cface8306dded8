package journal

// Must returns the journal of a recorder that a fake was given. A fake has no test to report to, and
// one that wrote nowhere would hide every event, so it panics if there is none.
func Must(recorder Source) *Journal {
	j, _ := Open(recorder)
	if j == nil {
		panic("mockrig: the *fakes.Recorder is nil or zero; make one with fakes.NewRecorder(), " +
			"or get a container's with automock.Get[*fakes.Recorder](c)")
	}
	return j
}
